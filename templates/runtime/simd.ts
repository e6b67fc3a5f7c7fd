/** Runs the WebAssembly of a `@simd` export: on the heap that its arrays are in, or on copies where that still pays. */
import { failCheck } from "./boundary.ts";
import { HEAP_MARGIN, heapSpaces, openHeapSpace, wasmEngine, type HeapSpace, type WasmExports } from "./heap.ts";

export interface KernelArray extends ArrayLike<number> {
  readonly buffer: object;
  readonly byteOffset: number;
  readonly byteLength: number;
  set(source: ArrayLike<number>): void;
}

export interface SimdKernel {
  /** The binary in base 64, and the place in it of the flag for shared memory. */
  readonly code: string;
  readonly memoryFlag: number;
  /** For each array: its class, and whether the kernel may write it. */
  readonly classes: readonly (new (buffer: ArrayBuffer, start: number, length: number) => KernelArray)[];
  readonly written: readonly boolean[];
  readonly results: number;
  /** It may run out of scratch space after it has written an array, and must then leave no trace. */
  readonly needsCopies?: boolean;
  readonly messages: readonly string[];
  /** The engine would not take it. */
  refused?: boolean;
}

/** Costs count simple instructions. */
export const KERNEL_CALL_COST = 700;
const COST_OF_COPY = 900;
const COST_OF_BYTE = 0.25;
/** Past the processor's caches, a byte costs this much more. */
const CACHED_BYTES = 1 << 20;
const WORK_FOR_THREADS = 300_000;
/** The most memory that is kept for copies. */
const LARGEST_COPY_SPACE = 1 << 30;

let copySpace: HeapSpace | undefined;

/**
 * Gives the kernel's results, or undefined if it has not run and the TypeScript body must. `gain` is what running it
 * would save, and `work` what it would cost on one thread.
 */
export function runKernel(
  kernel: SimdKernel,
  gain: number,
  work: number,
  arrays: readonly KernelArray[],
  scalars: readonly number[],
): Float64Array | undefined {
  if (kernel.refused) return undefined;
  let space: HeapSpace | undefined;
  for (let i = 0; i < arrays.length && !space; i++) {
    if (arrays[i]!.byteOffset >= HEAP_MARGIN) space = heapSpaces().get(arrays[i]!.buffer);
  }
  let outcome = runKernelIn(space ?? copySpace, kernel, gain, work, arrays, scalars);
  if (typeof outcome === "number" && space) outcome = runKernelIn(copySpace, kernel, gain, work, arrays, scalars);
  while (typeof outcome === "number") {
    if (outcome > LARGEST_COPY_SPACE) return undefined;
    // Growing a memory would detach its buffer, and that slows every typed array in the process.
    const larger = openHeapSpace(1.5 * outcome);
    if (!larger) kernel.refused = !copySpace;
    if (!larger) return undefined;
    outcome = runKernelIn((copySpace = larger), kernel, gain, work, arrays, scalars);
  }
  return outcome;
}

/** Thrown through the kernel when its scratch space runs out. */
const kernelShortage = { wanted: 0 };

const noKernelResults = /* @__PURE__ */ new Float64Array(0);

/** A number says how large a space it would need. */
function runKernelIn(
  space: HeapSpace | undefined,
  kernel: SimdKernel,
  gain: number,
  work: number,
  arrays: readonly KernelArray[],
  scalars: readonly number[],
): Float64Array | number | undefined {
  const values = [0, space ? space.end : 0, space?.team && work > WORK_FOR_THREADS ? space.team.threads : 1];
  let [top, copies, moved] = [space ? space.top : HEAP_MARGIN, 0, 0];
  for (let i = 0; i < arrays.length; i++) {
    const array = arrays[i]!;
    const { byteOffset, byteLength } = array;
    const inPlace = byteOffset >= HEAP_MARGIN && array.buffer === space?.buffer;
    if (inPlace) top = Math.max(top, byteOffset + byteLength);
    const copied = byteLength > 0 && (!inPlace || (kernel.needsCopies === true && kernel.written[i]!));
    values.push(copied ? -1 : inPlace ? byteOffset : HEAP_MARGIN);
    if (copied) copies += kernel.written[i] ? 2 : 1;
    if (copied) moved += kernel.written[i] ? 2 * byteLength : byteLength;
  }
  if (copies * COST_OF_COPY + moved * COST_OF_BYTE * (moved > CACHED_BYTES ? 2 : 1) > gain) return undefined;

  const firstCopy = (top = Math.ceil(top / 64) * 64);
  for (let i = 0; copies > 0 && i < arrays.length; i++) {
    if (values[3 + i] !== -1) continue;
    values[3 + i] = top;
    top += Math.ceil(arrays[i]!.byteLength / 64) * 64;
  }
  if (!space || top > space.end) return top;
  const exports = space.instances.get(kernel) ?? instantiateKernel(kernel, space);
  if (!exports) return undefined;
  values[0] = top;
  for (const scalar of scalars) values.push(scalar);

  const views = copies > 0 ? copyIntoSpace(kernel, space, arrays, values, firstCopy) : undefined;
  try {
    exports["run"]!(...values);
  } catch (thrown) {
    if (thrown === kernelShortage) return kernelShortage.wanted;
    throw thrown;
  }
  views?.forEach((view, i) => view && kernel.written[i] && arrays[i]!.set(view));
  return kernel.results > 0 ? new Float64Array(space.buffer, top, kernel.results) : noKernelResults;
}

function copyIntoSpace(
  kernel: SimdKernel,
  space: HeapSpace,
  arrays: readonly KernelArray[],
  values: readonly number[],
  firstCopy: number,
): (KernelArray | undefined)[] {
  return arrays.map((array, i) => {
    if (values[3 + i]! < firstCopy || array.length === 0) return undefined;
    const view = new kernel.classes[i]!(space.buffer, values[3 + i]!, array.length);
    view.set(array);
    return view;
  });
}

function instantiateKernel(kernel: SimdKernel, space: HeapSpace): WasmExports | undefined {
  const binary = decodeKernel(kernel.code);
  if (space.shared) binary[kernel.memoryFlag] = 3;
  const fail = (message: number): never => failCheck(kernel.messages[message]!);
  const nk = {
    memory: space.memory,
    remainder: (a: number, b: number) => a % b,
    fail,
    full(wanted: number): never {
      kernelShortage.wanted = wanted;
      throw kernelShortage;
    },
    fork(task: number, scratch: number, frame: number, count: number, granule: number): void {
      const exports = space.instances.get(kernel)!;
      space.team!.share({ binary, exports, task, scratch, frame, count: count >>> 0, granule, fail });
    },
  };
  try {
    const engine = wasmEngine();
    const { exports } = new engine.Instance(new engine.Module(binary), { nk, Math });
    space.instances.set(kernel, exports);
    return exports;
  } catch {
    kernel.refused = true;
    return undefined;
  }
}

function decodeKernel(code: string): Uint8Array {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const bytes = new Uint8Array((code.length * 3) >> 2);
  for (let i = 0, bits = 0; i < code.length; i++) {
    bits = (bits << 6) | digits.indexOf(code[i]!);
    if (i % 4 > 0) bytes[i - (i >> 2) - 1] = bits >> (6 - 2 * (i % 4));
  }
  return bytes;
}
