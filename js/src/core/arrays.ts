/** An array as `views/transport.py` sends it. */
export interface Packed {
  type: "float32" | "int32" | "uint8" | "sinh16";
  shape: number[];
  data: DataView;
  /** For sinh16, a value is knee · sinh(code · gain). */
  knee?: number;
  gain?: number;
}

/** The bytes, copied only if they are not aligned for a typed array. */
function aligned({ data }: Packed, size: number): [ArrayBuffer, number, number] {
  const { byteOffset, byteLength } = data;
  const buffer = data.buffer as ArrayBuffer;
  if (byteOffset % size === 0) return [buffer, byteOffset, byteLength / size];
  return [buffer.slice(byteOffset, byteOffset + byteLength), 0, byteLength / size];
}

export function floats(packed: Packed): Float32Array {
  if (packed.type === "float32") return new Float32Array(...aligned(packed, 4));
  const codes = new Uint16Array(...aligned(packed, 2));
  const { knee = 1, gain = 1 } = packed;
  const table = new Float32Array(65536);
  for (let code = 0; code < table.length; code++) table[code] = knee * Math.sinh(code * gain);
  const values = new Float32Array(codes.length);
  for (let i = 0; i < codes.length; i++) values[i] = table[codes[i]];
  return values;
}

export const integers = (packed: Packed) => new Int32Array(...aligned(packed, 4));

export const bytes = (data: DataView) =>
  new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);

export function range(n: number): Int32Array {
  const all = new Int32Array(n);
  for (let i = 0; i < n; i++) all[i] = i;
  return all;
}

export function extent(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** A copy of `most` values at most. Their places have no period, since the values may have one. */
export function sampleOf(values: Float32Array, most: number): Float32Array {
  if (values.length <= most) return values.slice();
  const [sample, gap] = [new Float32Array(most), values.length / most];
  for (let k = 0; k < most; k++) sample[k] = values[((k + scatterOf(k)) * gap) | 0];
  return sample;
}

export const clamp = (value: number, low: number, high: number) =>
  Math.max(low, Math.min(high, value));

/** A fixed number in [0, 1) for each row, with no pattern from row to row. */
export function scatterOf(i: number): number {
  let hash = Math.imul(i + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return ((hash ^ (hash >>> 13)) >>> 0) / 2 ** 32;
}

/** 0 … n − 1 shuffled, so that the last group in a sorted table does not cover the others. */
export function drawingOrder(n: number): Int32Array {
  // Runs of neighbours keep large tables in the cache.
  const run = n > 20000 ? 32 : 1;
  const starts = range(Math.ceil(n / run));
  for (let i = starts.length - 1; i > 0; i--) {
    const j = Math.floor(scatterOf(i) * (i + 1));
    [starts[i], starts[j]] = [starts[j], starts[i]];
  }
  const order = new Int32Array(n);
  let filled = 0;
  for (const start of starts) {
    for (let i = start * run; i < Math.min(n, (start + 1) * run); i++) order[filled++] = i;
  }
  return order;
}

/** Entry `position` of equal slices of `values`; between two slices, their blend. */
export function sliceAt(values: Float32Array, size: number, position: number): Float32Array {
  const at = clamp(position, 0, values.length / size - 1);
  const before = Math.floor(at);
  const slice = values.subarray(before * size, (before + 1) * size);
  if (at === before) return slice;
  return blend(slice, values.subarray((before + 1) * size, (before + 2) * size), at - before);
}

export function blend(from: Float32Array, to: Float32Array, share: number): Float32Array {
  const mixed = new Float32Array(from.length);
  for (let i = 0; i < mixed.length; i++) mixed[i] = from[i] + share * (to[i] - from[i]);
  return mixed;
}
