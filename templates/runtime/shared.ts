/** What modules pass on from the shared runtime. A module with its own helpers declares its own `createHeap`. */
import { openHeap, openHeapSpace, type SimdHeap } from "./heap.ts";

/** Makes room for `bytes` bytes of typed arrays, which the `@simd` functions of any nk module use without copying. */
export function createHeap(bytes: number): SimdHeap {
  return openHeap(bytes, openHeapSpace);
}

/** Makes room for `bytes` bytes of typed arrays. This is `createHeap` under `--simd off`, and needs no WebAssembly. */
export function createPlainHeap(bytes: number): SimdHeap {
  return openHeap(bytes);
}
