/** Heaps: memories of a fixed size, which every nk module in a program can find from an array's buffer. */

/** Typed arrays that `@simd` functions use in place. It never grows, so they never detach. */
export interface SimdHeap {
  /** Whether WebAssembly is in use. If not, all works the same in TypeScript. */
  readonly simd: boolean;
  /** How many threads share a `@parallel` call on its arrays. */
  readonly threads: number;
  /** The bytes that are free. They need not be in one piece. */
  readonly available: number;
  /** A zeroed array, aligned to 16 bytes. Throws a `RangeError` if the heap is full. */
  alloc<View>(Class: { new (length: number): View; readonly BYTES_PER_ELEMENT: number }, length: number): View;
  /** Gives an array's room back for reuse. Throws a `RangeError` unless it is a live array that `alloc` gave. */
  free(array: ArrayBufferView): void;
  /** Frees every array for reuse. Those made before must no longer be used. */
  reset(): void;
}

/** What is needed of `WebAssembly`, whose own types come only with the DOM's. */
export interface WasmEngine {
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => { readonly buffer: ArrayBuffer };
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: WasmExports };
}

export type WasmExports = Record<string, (...values: number[]) => void>;

/** One loop for the threads of a shared heap. `task` runs the iterations from one number up to another. */
export interface SharedJob {
  readonly binary: Uint8Array;
  readonly exports: WasmExports;
  readonly task: number;
  readonly scratch: number;
  readonly frame: number;
  readonly count: number;
  /** Ranges start at multiples of this, so that none leaves lanes empty. */
  readonly granule: number;
  readonly fail: (message: number, ...values: number[]) => never;
}

/** A heap as modules see it. Above `top` it is scratch space. Any change to this needs a new key in `heapPlaces`. */
export interface HeapSpace {
  readonly memory: object;
  readonly buffer: ArrayBuffer;
  /** The margin, through which a kernel gets its arguments and gives its results. */
  readonly numbers: Float64Array;
  readonly end: number;
  readonly shared: boolean;
  /** The instance of each kernel that has run here. */
  readonly instances: WeakMap<object, WasmExports>;
  top: number;
  team?: { readonly threads: number; share(job: SharedJob): void } | undefined;
}

/** No array starts below this. Kernels rely on it, and it tells most other arrays from a heap's at a glance. */
export const HEAP_MARGIN = 8192;

export const MOST_THREADS = 64;

/** Without `openSpace`, or where that fails, the arrays are in an ordinary buffer. */
export function openHeap(bytes: number, openSpace?: (bytes: number) => HeapSpace | undefined): SimdHeap {
  if (typeof bytes !== "number" || !(bytes >= 0 && bytes < Infinity)) {
    const given = typeof bytes === "number" ? bytes : `of type ${typeof bytes}`;
    throw new RangeError(`createHeap: the size must be a number of bytes, but is ${given}`);
  }
  const limit = HEAP_MARGIN + Math.ceil(bytes / 16) * 16;
  const space = openSpace?.(limit);
  const place = space ?? { buffer: new ArrayBuffer(limit), top: HEAP_MARGIN };
  let live = new WeakMap<object, HeapRange>();
  /** What is free below `top`, in order. None touches another, or `top`. */
  const holes: HeapRange[] = [];
  const heap: SimdHeap = {
    simd: space !== undefined,
    threads: 1,
    get available() {
      return holes.reduce((bytes, { start, end }) => bytes + end - start, limit - place.top);
    },
    alloc<View>(Class: { new (length: number): View; readonly BYTES_PER_ELEMENT: number }, length: number): View {
      if (!(Class?.BYTES_PER_ELEMENT > 0)) throw new TypeError("alloc: the first argument must be a typed array class");
      if (!Number.isInteger(length) || length < 0) throw new RangeError(`alloc: ${String(length)} is not a length`);
      const size = Math.ceil((length * Class.BYTES_PER_ELEMENT) / 16) * 16;
      const hole = size > 0 ? holes.find(({ start, end }) => end - start >= size) : undefined;
      const start = hole?.start ?? place.top;
      if (start + size > limit) {
        const pieces = heap.available >= size ? ", but not in one piece" : "";
        throw new RangeError(`alloc: ${size} bytes do not fit; the heap has ${heap.available} left${pieces}`);
      }
      if (!hole) place.top += size;
      else if ((hole.start += size) === hole.end) holes.splice(holes.indexOf(hole), 1);
      new Uint8Array(place.buffer, start, size).fill(0);
      const array = Reflect.construct(Class, [place.buffer, start, length]) as object;
      if (space) heapPlaces().set(array, { space, start });
      live.set(array, { start, end: start + size });
      return array as View;
    },
    free(array) {
      const range = live.get(array);
      if (!range) throw new RangeError("free: this is not a live array that this heap's alloc gave");
      live.delete(array);
      if (range.end > range.start) addHole(holes, range);
      if (holes[holes.length - 1]?.end === place.top) place.top = holes.pop()!.start;
    },
    reset() {
      live = new WeakMap();
      holes.length = 0;
      place.top = HEAP_MARGIN;
    },
  };
  // A list that outgrows an array of this heap finds it here, whichever module holds the list.
  const key = Symbol.for("nk.heapOwners.1");
  const owners = (Reflect.get(globalThis, key) as WeakMap<object, SimdHeap> | undefined) ?? new WeakMap();
  Reflect.set(globalThis, key, owners.set(place.buffer, heap));
  return heap;
}

interface HeapRange {
  start: number;
  end: number;
}

/** Keeps the holes in order, and merges those that touch. */
function addHole(holes: HeapRange[], { start, end }: HeapRange): void {
  let next = 0;
  for (let beyond = holes.length; next < beyond;) {
    const middle = (next + beyond) >> 1;
    if (holes[middle]!.start < start) next = middle + 1;
    else beyond = middle;
  }
  if (holes[next]?.start === end) end = holes.splice(next, 1)[0]!.end;
  if (next > 0 && holes[next - 1]!.end === start) holes[next - 1]!.end = end;
  else holes.splice(next, 0, { start, end });
}

/** A memory of at least `bytes`, and a page for scratch. Undefined where WebAssembly SIMD is missing or forbidden. */
export function openHeapSpace(bytes: number, shared = false): HeapSpace | undefined {
  try {
    const engine = wasmEngine();
    // The least module that needs SIMD: one function type, which takes a v128.
    new engine.Instance(new engine.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0)), {});
    const pages = Math.ceil(bytes / 65536) + 1;
    const memory = new engine.Memory({ initial: pages, maximum: pages, shared });
    const { buffer } = memory;
    const end = Math.min(buffer.byteLength, 2 ** 32 - 64);
    const numbers = new Float64Array(buffer, 0, HEAP_MARGIN / 8);
    const space: HeapSpace = { memory, buffer, numbers, end, shared, instances: new WeakMap(), top: HEAP_MARGIN };
    heapPlaces().set(buffer, { space, start: 0 });
    return space;
  } catch {
    return undefined;
  }
}

export function wasmEngine(): WasmEngine {
  return (globalThis as unknown as { WebAssembly: WasmEngine }).WebAssembly;
}

/** Where an array, or a whole buffer, starts in a heap. */
export interface HeapPlace {
  readonly space: HeapSpace;
  readonly start: number;
}

let knownHeapPlaces: WeakMap<object, HeapPlace> | undefined;

/**
 * The buffer of every heap and, since an array's buffer is slow to get, the arrays that it made. The map is global, so
 * that separately built modules agree on it.
 */
export function heapPlaces(): WeakMap<object, HeapPlace> {
  if (!knownHeapPlaces) {
    const key = Symbol.for("nk.heaps.1");
    knownHeapPlaces = (Reflect.get(globalThis, key) as WeakMap<object, HeapPlace> | undefined) ?? new WeakMap();
    Reflect.set(globalThis, key, knownHeapPlaces);
  }
  return knownHeapPlaces;
}
