import { expect, test } from "vitest";
import { bandsOf } from "../src/lines/bands";
import { Bundle } from "../src/lines/bundle";
import { Axis } from "../src/plot/axis";
import { bulkRange } from "../src/plot/bulk";
import { toOneScale } from "../src/scatter/framing";
import { Piles, SHADES } from "../src/scatter/piles";

const area = { left: 0, top: 0, right: 200, bottom: 100 };
const upTo = (n: number) => Float32Array.from({ length: n }, (_, i) => i);

test("the bulk leaves out a few far values, and never a large group", () => {
  expect(bulkRange(upTo(200))).toEqual([0, 199]);
  expect(bulkRange(upTo(200).fill(1e4, 198))).toEqual([0, 197]);
  expect(bulkRange(upTo(200).fill(1e4, 180))).toEqual([0, 1e4]);
  expect(bulkRange(new Float32Array(200).fill(7, 199))).toEqual([0, 7]);
});

test("one scale widens the range that has room", () => {
  const unit: [number, number] = [0, 1];
  expect(toOneScale([unit, unit], area, 1)).toEqual([[-0.5, 1.5], unit]);
  expect(toOneScale([unit, unit], area, 2)).toEqual([unit, unit]);
});

test("a lone mark is not shaded, and the deepest pile most", () => {
  const xs = new Float32Array(111).fill(150).fill(80, 100).fill(20, 110);
  const piles = new Piles(xs, new Float32Array(111).fill(50), area, 3);
  const depths = Array.from(xs, (x) => piles.depthAt(x, 50));
  expect([depths[0], depths[110]]).toEqual([SHADES - 1, 0]);
  expect(depths[100]).toBeGreaterThan(0);
  expect(depths[100]).toBeLessThan(depths[0]);
});

test("a band is its group's quartiles", () => {
  const codes = new Uint8Array(25).fill(1, 21);
  const bands = bandsOf(new Bundle(upTo(50), 25), Int32Array.from(upTo(25)), codes);
  expect(bands).toEqual([{ code: 0, low: [5, 30], middle: [10, 35], high: [15, 40] }]);
});

test("names that are numbers get round ticks at their true places", () => {
  const axis = new Axis();
  axis.names = Array.from(upTo(11), (j) => String(403 + 20 * j));
  axis.fit([0, 10], [0, 200]);
  const ticks = axis.ticks(35);
  expect(ticks.map(({ text }) => text)).toEqual(["450", "500", "550", "600"]);
  ticks.forEach(({ pixel, text }) => expect(pixel).toBeCloseTo(Number(text) - 403));
});
