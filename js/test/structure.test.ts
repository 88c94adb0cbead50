import { dirname, join, normalize } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { readFileSync } from "node:fs";
import { matching, withRange } from "../src/chooser/choice";

function circleIn(imports: Map<string, string[]>): string[] {
  const visit = (file: string, path: string[]): string[] => {
    if (path.includes(file)) return [...path, file];
    return (
      (imports.get(file) ?? [])
        .map((next) => visit(next, [...path, file]))
        .find((found) => found.length) ?? []
    );
  };
  return [...imports.keys()].map((file) => visit(file, [])).find((found) => found.length) ?? [];
}

test("no module imports itself by way of others, even for types", async () => {
  const { metafile } = await build({
    entryPoints: ["src/page.ts"],
    bundle: true,
    write: false,
    metafile: true,
  });
  const imports = new Map<string, string[]>();
  const waiting = Object.keys(metafile.inputs).filter((file) => file.startsWith("src"));
  for (const file of waiting) {
    const found = readFileSync(file, "utf8").matchAll(/from "(\.[^"]+)"/g);
    const files = [...found].map(([, name]) => normalize(join(dirname(file), `${name}.ts`)));
    imports.set(file, files);
    waiting.push(...files.filter((one) => !waiting.includes(one)));
  }
  expect(imports.size).toBeGreaterThan(30);
  expect(circleIn(imports)).toEqual([]);
  expect(
    circleIn(
      new Map([
        ["a", ["b"]],
        ["b", ["a"]],
      ]),
    ),
  ).toEqual(["a", "b", "a"]);
});

test("a search wants every word, and takes none as a pattern", () => {
  const names = ["Bill length", "bill depth", "mass (g)"];
  expect(matching(names, "LEN bill")).toEqual([0]);
  expect(matching(names, "(")).toEqual([2]);
  expect(matching(names, " ")).toEqual([0, 1, 2]);
});

test("a range replaces, adds or subtracts, and spares columns off the axis", () => {
  const [ticks, axis] = [Uint8Array.of(1, 1, 0, 1, 0), [null, 400, 500, 600, 700]];
  expect([...withRange(ticks, axis, [600, 450], "replace")]).toEqual([1, 0, 1, 1, 0]);
  expect([...withRange(ticks, axis, [650, 700], "add")]).toEqual([1, 1, 0, 1, 1]);
  expect([...withRange(ticks, axis, [0, 500], "subtract")]).toEqual([1, 0, 0, 1, 0]);
});
