/** Runs `@simd` exports in WebAssembly whatever their size, and compares them with their TypeScript bodies. */
import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { finish } from "../../src/compile.ts";
import { analyzeVerified, load } from "../support/harness.ts";
import { importCode } from "../support/import-code.ts";

/** Compiles with every stage verified, and makes every call look worth the WebAssembly and the threads. */
function buildForced(source) {
  const analysis = analyzeVerified(source, { format: "js" });
  const eager = Array.from(analysis.simd ?? [], ([name, kernel]) => [name, { ...kernel, gain: 1e15, work: 1e15 }]);
  const result = finish({ ...analysis, simd: new Map(eager) });
  expect(result.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return result;
}

/** The module with its kernels forced, one without SIMD that rounds `f32` alike, and the compiler's report. */
export async function loadBoth(source) {
  const { code, report, diagnostics } = buildForced(source);
  const [simd, reference] = [await importCode(code), await load(source, { simd: "off", exactF32: true })];
  // The dispatcher would hide a faulty binary by running the TypeScript body.
  for (const [, base64] of code.matchAll(/(?:code:|sharedCode\w* =)\s+"(AGFzbQ[^"]*)"/g))
    new WebAssembly.Module(Buffer.from(base64, "base64"));
  return { simd, reference, code, report, diagnostics };
}

/** Applies `change` to each typed array in some arguments. */
export function mapArrays(value, change) {
  if (ArrayBuffer.isView(value)) return change(value);
  if (Array.isArray(value)) return value.map((item) => mapArrays(item, change));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapArrays(item, change)]));
}

/** What a call returned and left in its arguments, or the error that it threw. */
export function outcomeOf(run, args) {
  try {
    return mapArrays({ result: run(...args) ?? null, args }, (array) => Array.from(array));
  } catch (error) {
    return { error: `${error.name}: ${error.message}` };
  }
}

const GUARD = 85;

/** Calls an export on a heap, at odd offsets and between guards, and on ordinary arrays. Both must match the reference. */
export function expectAgreement({ simd, reference }, heap, name, args) {
  const copies = () => mapArrays(args, (array) => array.slice());
  const expected = outcomeOf(reference[name], copies());
  const guards = [];
  heap.reset();
  const onHeap = mapArrays(args, (array) => {
    const margin = 17 + (guards.length % 3);
    const room = heap.alloc(array.constructor, array.length + 2 * margin).fill(GUARD);
    guards.push(room.subarray(0, margin), room.subarray(margin + array.length));
    room.set(array, margin);
    return room.subarray(margin, margin + array.length);
  });
  for (const placed of [onHeap, copies()]) {
    const actual = outcomeOf(simd[name], placed);
    if (!isDeepStrictEqual(actual, expected)) expect(actual).toEqual(expected);
  }
  expect(guards.every((guard) => guard.every((value) => value === GUARD))).toBe(true);
}
