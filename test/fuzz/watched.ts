/** Loads a SIMD module so that the fuzzer can tell whether WebAssembly really ran, and decide what threads do. */
import type { HeapPlace, SharedJob, SimdHeap } from "../../templates/runtime/heap.ts";
import { loadCode, type Module } from "./styles.ts";

export interface Watched {
  readonly module: Module;
  readonly heap: SimdHeap | undefined;
  /** Gains an entry whenever a call gets that far. */
  readonly used: Set<"in WebAssembly" | "in shared chunks">;
}

const HEAP_BYTES = 4 << 20;
const THREADS = 3;

export function loadWatched(code: string): Watched {
  const used: Watched["used"] = new Set();
  const places = new WeakMap<object, HeapPlace>();

  function Instance(module: WebAssembly.Module, imports: WebAssembly.Imports): object {
    const { exports } = new WebAssembly.Instance(module, imports);
    const run = (...values: number[]): void => {
      used.add("in WebAssembly");
      (exports.run as (...values: number[]) => void)(...values);
    };
    return { exports: { ...exports, run } };
  }

  /** Last chunk first: unlike real threads, that shows a missed dependence every time. */
  function share({ exports, task, scratch, frame, count, granule }: SharedJob): void {
    used.add("in shared chunks");
    for (let chunk = Math.ceil(count / granule) - 1; chunk >= 0; chunk--) {
      exports[`task${task}`](scratch, frame, chunk % THREADS, chunk * granule, Math.min(count, (chunk + 1) * granule));
    }
  }

  const module = loadCode(code, {
    WebAssembly: Object.create(WebAssembly, { Instance: { value: Instance } }),
    [Symbol.for("nk.heaps.1")]: places,
  });
  const heap = module.createHeap?.(HEAP_BYTES);
  if (heap) places.get(heap.alloc(Uint8Array, 0).buffer)!.space.team = { threads: THREADS, share };
  return { module, heap, used };
}
