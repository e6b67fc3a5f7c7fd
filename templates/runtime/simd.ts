/** Runs the WebAssembly of a `@simd` export: on the heap that its arrays are in, or on copies where that still pays. */
import { failCheck } from "./boundary.ts";
import {
  HEAP_MARGIN,
  heapPlaces,
  openHeapSpace,
  wasmEngine,
  type HeapPlace,
  type HeapSpace,
  type WasmExports,
} from "./heap.ts";
import { classLike } from "./lists.ts";
import { needNoLoan, loanedMemory, MOST_KEPT_BYTES, renewLoan, type Loan } from "./loans.ts";
import type { TypedArray, TypedArrayClass } from "./scratch.ts";

export interface KernelArray extends ArrayLike<number> {
  readonly buffer: object;
  readonly byteOffset: number;
  set(source: ArrayLike<number>): void;
}

/** What each check of a binary throws, by its number. */
export type KernelMessages = readonly (string | ((values: readonly number[]) => never))[];

/** One export's WebAssembly. */
export interface SimdKernel {
  /** The binary in base 64, and the place in it of the flag for shared memory. */
  readonly code: string;
  readonly memoryFlag: number;
  /** The same with fused multiply-add, for an engine that has relaxed SIMD. */
  readonly fusedCode?: string;
  /** What the binary calls this export, if it holds several. */
  readonly entry?: string;
  /** For each array: its class, and whether the kernel may write it. */
  readonly classes: readonly {
    new (buffer: ArrayBuffer, start: number, length: number): KernelArray;
    readonly BYTES_PER_ELEMENT: number;
  }[];
  readonly written: readonly boolean[];
  /** It may run out of scratch space after it has written an array, and must then leave no trace. */
  readonly needsCopies?: boolean;
  /** For each failure its text, or a function of its values that throws. */
  readonly messages: KernelMessages;
  /** The engine would not take it. */
  refused?: boolean;
  /** The scratch space that a heap last proved to lack, and the `gain` of that call, which stands for its size. */
  shortage?: { readonly bytes: number; readonly gain: number; skips: number } | undefined;
  /** Whether the last call found its heap too full. */
  heapWasFull?: boolean;
  /** Under `--checks all`, whether it has said why it could not run in place. */
  hasWarned?: boolean;
  /** The arguments of the call being made. As parameters, the lists and any fractions would be allocated each time. */
  readonly arrays: KernelArray[];
  readonly scalars: Float64Array;
  /** What running it would save in this call, and what it would cost on one thread. */
  gain: number;
  work: number;
}

/** Costs count simple instructions. This is that of the call, and the next is what each array adds to it. */
export const KERNEL_CALL_COST = 800;
export const KERNEL_ARRAY_COST = 280;
export const WORK_FOR_THREADS = 300_000;
const COST_OF_COPY = 230;
/** The most memory that is used for copies. */
const LARGEST_COPY_SPACE = 0x4000_0000;

let copySpace: HeapSpace | undefined;
const largeCopySpace: Loan<HeapSpace> = {};

/** Gives the results, which last until the next call, or undefined if it has not run and the TypeScript body must. */
export function runKernel(kernel: SimdKernel): Float64Array | undefined {
  const { arrays, scalars } = kernel;
  try {
    return kernel.refused ? undefined : runKernelSomewhere(kernel, arrays);
  } finally {
    // The caller's arrays must not be kept alive.
    for (let i = 0; i < arrays.length; i++) arrays[i] = scalars;
  }
}

/** As `runKernel`, but it says once why a call on a heap's arrays did not run in place. */
export function runKernelOrWarn(kernel: SimdKernel, fn: string): Float64Array | undefined {
  if (kernel.hasWarned) return runKernel(kernel);
  const spaces = new Set(kernel.arrays.filter(({ length }) => length > 0).map((array) => heapPlaceOf(array)?.space));
  const hasOrdinary = spaces.delete(undefined);
  const results = runKernel(kernel);
  let reason: string | undefined;
  if (spaces.size > 1) reason = "its arrays are in more than one heap";
  else if (kernel.heapWasFull) reason = "its heap has too little room left for the memory that the call needs";
  else if (kernel.refused) reason = "the engine refused its WebAssembly";
  else if (hasOrdinary) reason = "some of its arrays are ordinary ones, or copies of inputs that overlap an output";
  else if (kernel.needsCopies)
    reason = "it may need more memory after it has written, so it works on copies of its outputs";
  if (spaces.size > 0 && reason) {
    kernel.hasWarned = true;
    (globalThis as { console?: { warn(text: string): void } }).console?.warn(`${fn} did not run in place: ${reason}`);
  }
  return results;
}

/** A list's array after a kernel has run: the same one, or if the kernel has moved it, a copy of the new room. */
export function grownArray<T extends TypedArray>(
  array: T,
  Class: TypedArrayClass<T>,
  results: Float64Array,
  slot: number,
): T {
  const address = results[slot]!;
  if (address === 0) return array;
  const larger = new (classLike(array, Class))(new Float64Array(results.buffer, address - 8, 1)[0]!);
  new Uint8Array(larger.buffer).set(new Uint8Array(results.buffer, address, larger.byteLength));
  return larger;
}

function runKernelSomewhere(kernel: SimdKernel, arrays: readonly KernelArray[]): Float64Array | undefined {
  let copies = 0;
  let bytes = 0;
  for (let i = 0; i < arrays.length; i++) {
    const times = copiesOf(kernel, arrays, i);
    copies += times;
    bytes += times * bytesOfArray(kernel, arrays, i);
  }
  const copyingPays = costOfCopies(copies, bytes) <= kernel.gain;
  // Looking for a heap in vain would show in a short call, so there the first array speaks for all.
  const searched = copyingPays || kernel.gain > 4 * KERNEL_ARRAY_COST * arrays.length ? arrays.length : 1;
  let home: HeapSpace | undefined;
  for (let i = 0; i < searched && i < arrays.length && !home; i++) home = heapPlaceOf(arrays[i]!)?.space;
  const outcome = home && runKernelIn(home, kernel, arrays, true);
  kernel.heapWasFull = typeof outcome === "number";
  if (typeof outcome !== "object" && copyingPays) return runKernelOnCopies(kernel, arrays);
  needNoLoan();
  return typeof outcome === "object" ? outcome : undefined;
}

function runKernelOnCopies(kernel: SimdKernel, arrays: readonly KernelArray[]): Float64Array | undefined {
  let wanted = HEAP_MARGIN;
  for (let i = 0; i < arrays.length; i++) wanted += wholeCacheLines(bytesOfArray(kernel, arrays, i));
  for (;;) {
    const isLarge = wanted > MOST_KEPT_BYTES;
    let space = isLarge ? loanedMemory(largeCopySpace) : copySpace;
    if (!space || space.end < wanted) {
      if (wanted > LARGEST_COPY_SPACE) return undefined;
      // Growing a memory would detach its buffer, and that slows every typed array in the process.
      space = openHeapSpace(isLarge ? 1.5 * wanted : Math.min(1.5 * wanted, MOST_KEPT_BYTES));
      if (!space) {
        kernel.refused = !isLarge && copySpace === undefined;
        return undefined;
      }
    }
    if (!isLarge) copySpace = space;
    const outcome = runKernelIn(space, kernel, arrays, false);
    if (typeof outcome !== "number") {
      if (isLarge) renewLoan(largeCopySpace, space);
      else needNoLoan();
      return outcome;
    }
    wanted = Math.max(outcome, space.end + 1);
  }
}

function heapPlaceOf(array: KernelArray): HeapPlace | undefined {
  const known = heapPlaces().get(array);
  if (known) return known;
  const start = array.byteOffset;
  const whole = start < HEAP_MARGIN ? undefined : heapPlaces().get(array.buffer);
  return whole && { space: whole.space, start };
}

/** Thrown through the kernel when its scratch space runs out. */
const kernelShortage = { wanted: 0 };

/** A number says how large a space it would need. */
function runKernelIn(
  space: HeapSpace,
  kernel: SimdKernel,
  arrays: readonly KernelArray[],
  isHeap: boolean,
): Float64Array | number | undefined {
  const { numbers } = space;
  const { scalars, gain, work } = kernel;
  let top = space.top;
  let copies = 0;
  let moved = 0;
  let room = 0;
  for (let i = 0; i < arrays.length; i++) {
    const place = isHeap ? heapPlaceOf(arrays[i]!) : undefined;
    const bytes = bytesOfArray(kernel, arrays, i);
    if (place?.space === space) top = Math.max(top, place.start + bytes);
    const stays = place?.space === space && !(kernel.needsCopies && kernel.written[i]);
    numbers[3 + i] = stays ? place.start : bytes > 0 ? 0 : HEAP_MARGIN;
    if (stays) continue;
    copies += copiesOf(kernel, arrays, i);
    moved += copiesOf(kernel, arrays, i) * bytes;
    room += wholeCacheLines(bytes);
  }
  const threads = space.team && work > WORK_FOR_THREADS ? space.team.threads : 1;
  if (isHeap && costOfCopies(copies, moved) > (threads > 1 ? gain + work / 3 : gain)) return undefined;
  top = wholeCacheLines(top);
  if (top + room > space.end) return top + room;
  // A call that would run out halfway, as a smaller one did, is seldom begun: only in case its data needs less.
  const { shortage } = kernel;
  if (isHeap && shortage && gain >= shortage.gain && top + room + shortage.bytes > space.end) {
    if (shortage.skips-- > 0) return space.end + 1;
    kernel.shortage = undefined;
  }
  const exports = space.instances.get(kernel) ?? instantiateKernel(kernel, space);
  if (!exports) return undefined;

  numbers[0] = top + room;
  numbers[1] = space.end;
  numbers[2] = threads;
  for (let i = 0; i < scalars.length; i++) numbers[3 + arrays.length + i] = scalars[i]!;
  const copied = copies > 0 ? copyIntoSpace(space, exports, top, kernel, arrays) : undefined;
  try {
    exports[kernel.entry ?? "run"]!();
  } catch (thrown) {
    if (thrown !== kernelShortage) throw thrown;
    if (isHeap) kernel.shortage = { bytes: kernelShortage.wanted - top - room, gain, skips: 64 };
    return kernelShortage.wanted;
  }
  for (let i = 0; copied && i < arrays.length; i++) if (kernel.written[i] && copied[i]) arrays[i]!.set(copied[i]!.view);
  return numbers;
}

type Copies = ({ readonly start: number; readonly view: KernelArray } | undefined)[];

let keptCopies: WeakMap<WasmExports, Copies> | undefined;

/** Copies each array that has no address yet. A steady caller gets the same views as last time. */
function copyIntoSpace(
  space: HeapSpace,
  exports: WasmExports,
  start: number,
  kernel: SimdKernel,
  arrays: readonly KernelArray[],
): Copies {
  let copies = (keptCopies ??= new WeakMap()).get(exports);
  if (!copies) keptCopies.set(exports, (copies = []));
  for (let i = 0; i < arrays.length; i++) {
    const array = arrays[i]!;
    let copy = copies[i];
    if (space.numbers[3 + i] !== 0) copy = undefined;
    else {
      if (copy?.start !== start || copy.view.length !== array.length) {
        copy = { start, view: new kernel.classes[i]!(space.buffer, start, array.length) };
      }
      copy.view.set(array);
      space.numbers[3 + i] = start;
      start += wholeCacheLines(bytesOfArray(kernel, arrays, i));
    }
    copies[i] = copy;
  }
  return copies;
}

function copiesOf(kernel: SimdKernel, arrays: readonly KernelArray[], i: number): number {
  return arrays[i]!.length === 0 ? 0 : kernel.written[i] ? 2 : 1;
}

function bytesOfArray(kernel: SimdKernel, arrays: readonly KernelArray[], i: number): number {
  return arrays[i]!.length * kernel.classes[i]!.BYTES_PER_ELEMENT;
}

/** A byte costs more once the copies outgrow each level of the processor's cache. */
function costOfCopies(copies: number, bytes: number): number {
  return copies * COST_OF_COPY + bytes * (bytes < 1 << 20 ? 0.2 : bytes < 1 << 23 ? 0.3 : 0.7);
}

function wholeCacheLines(bytes: number): number {
  return Math.ceil(bytes / 64) * 64;
}

function instantiateKernel(kernel: SimdKernel, space: HeapSpace): WasmExports | undefined {
  const fused = kernel.fusedCode === undefined ? undefined : decodeKernel(kernel.fusedCode);
  const binary = fused && wasmEngine().validate(fused) ? fused : decodeKernel(kernel.code);
  if (space.shared) binary[kernel.memoryFlag] = 3;
  const fail = (number: number, ...values: number[]): never => {
    const message = kernel.messages[number]!;
    return typeof message === "string" ? failCheck(message) : message(values);
  };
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
