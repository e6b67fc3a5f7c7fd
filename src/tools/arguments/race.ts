/** Compares and times the styles of one export. Loading their code, each apart from the rest, is left to the caller. */
import type { BuildOptions } from "../../options.ts";
import { withoutSpareRoom } from "./buffers.ts";
import { largestDifference, type Difference } from "./compare.ts";
import { bytesOf, copyOf, restore, type Heap } from "./copy.ts";
import { functionOf, type Module } from "./module.ts";
import type { Signature } from "./signature.ts";

export interface Contender {
  readonly name: "naive" | "optimized" | "simd" | "simd-copy";
  /** How its module is built. */
  readonly options: BuildOptions;
  /** Whether its buffers come from `createHeap`. */
  readonly usesHeap: boolean;
}

export interface Outcome {
  readonly result: unknown;
  readonly mut: Readonly<Record<string, unknown>>;
}

/** The largest difference from the first contender, and whose it is. */
export interface Worst extends Difference {
  readonly index: number;
}

/** This shape is public: `nkc bench --json` prints it. */
export type Agreement =
  { readonly kind: "identical" | "identical-with-exact-f32" } | { readonly kind: "close"; readonly difference: number };

export interface Trial {
  /** Calls the function as a hot loop would: a result that is not a scalar goes into an `out` that is used again. */
  readonly repeat: (calls: number) => void;
  /** Gives the `mut` parameters their first contents again. */
  readonly reset: () => void;
}

/** What `@fast` and the rounding of `f32` can account for. */
const TOLERANCE = 1e-4;

/** The baseline comes first. */
export function contendersFor(signature: Signature, args: readonly unknown[]): Contender[] {
  const contenders: Contender[] = [
    { name: "naive", options: { style: "naive" }, usesHeap: false },
    { name: "optimized", options: { simd: "off" }, usesHeap: false },
    { name: "simd", options: { simd: "marked" }, usesHeap: true },
    { name: "simd-copy", options: { simd: "marked" }, usesHeap: false },
  ];
  return contenders.slice(0, !signature.simd ? 2 : bytesOf(args) === 0 ? 3 : 4);
}

/** One call, on a copy of the arguments. It throws what the function throws. */
export function callOnce(module: Module, signature: Signature, args: readonly unknown[], usesHeap = false): Outcome {
  const copy = copyOf(args, usesHeap ? heapFor(module, args) : undefined);
  const result = functionOf(module, signature.name)(...copy);
  const mut = signature.parameters.flatMap(({ name, mut }, i) => (mut ? [[name, copy[i]] as const] : []));
  return { result, mut: Object.fromEntries(mut) };
}

/** What every style must agree on. How much room a list has to spare, and what lies there, is no part of that. */
export function comparable({ parameters, result: type }: Signature, { result, mut }: Outcome): Outcome {
  const written = parameters.flatMap((one) => (one.mut ? [[one.name, withoutSpareRoom(one.type, mut[one.name])]] : []));
  return { result: withoutSpareRoom(type, result), mut: Object.fromEntries(written) };
}

/** The outcome that is furthest from the first, unless all have the same bits. */
export function worstOf(outcomes: readonly Outcome[]): Worst | undefined {
  const differences = outcomes.flatMap((outcome, index) =>
    [largestDifference(outcomes[0].result, outcome.result, "result"), largestDifference(outcomes[0].mut, outcome.mut)]
      .filter((difference) => difference !== undefined)
      .map((difference) => ({ ...difference, index })),
  );
  return differences.sort((a, b) => Number(b.size > a.size) - Number(b.size < a.size))[0];
}

/** `worstWith` calls every contender, built with some further options, and gives the `worstOf` their outcomes. */
export async function agreementOf(
  worstWith: (extra: BuildOptions) => Promise<Worst | undefined>,
): Promise<Agreement | { readonly kind: "different"; readonly worst: Worst }> {
  const worst = await worstWith({});
  if (!worst) return { kind: "identical" };
  if (worst.size <= TOLERANCE) return { kind: "close", difference: worst.size };
  // A comparison or a long iteration can blow a rounding up to any size.
  return (await worstWith({ exactF32: true })) ? { kind: "different", worst } : { kind: "identical-with-exact-f32" };
}

/** With `restores`, as a plan may ask, every call is given the first contents. */
export function prepareTrial(
  module: Module,
  name: string,
  args: readonly unknown[],
  usesHeap: boolean,
  restores = false,
): Trial {
  const target = functionOf(module, name);
  const result = target(...copyOf(args));
  const original = typeof result === "object" && result !== null ? [...args, result] : args;
  const copy = copyOf(original, usesHeap ? heapFor(module, original) : undefined);
  const [repeat, reset] = [repeater(target, copy), (): void => restore(copy, original)];
  const repeatAfresh = (calls: number): void => {
    for (let call = 0; call < calls; call++) {
      reset();
      repeat(1);
    }
  };
  return { repeat: restores ? repeatAfresh : repeat, reset };
}

/**
 * Spreading the arguments would take longer than a small function does, so they are written out. They are read from
 * alternate places and every result is kept, or the engine could make one call stand for all, or leave it out.
 */
function repeater(target: (...args: unknown[]) => unknown, args: readonly unknown[]): Trial["repeat"] {
  const places = [args, args];
  const results: unknown[] = [0, 0];
  return (calls) => {
    for (let call = 0; call < calls; call++) {
      const list = places[call & 1];
      if (list.length <= 3) results[call & 1] = target(list[0], list[1], list[2]);
      else if (list.length <= 6) results[call & 1] = target(list[0], list[1], list[2], list[3], list[4], list[5]);
      else results[call & 1] = target(...list);
    }
  };
}

/** Milliseconds a call, once for each batch. A clock is coarse, so a batch grows until it lasts `shortest`. */
export function sample(trial: Trial, duration: number, shortest: number): number[] {
  const times: number[] = [];
  const end = performance.now() + duration;
  for (let calls = 1; times.length === 0 || performance.now() < end;) {
    trial.reset();
    const start = performance.now();
    trial.repeat(calls);
    const elapsed = performance.now() - start;
    if (elapsed < shortest) calls *= 2;
    else times.push(elapsed / calls);
  }
  return times;
}

/** With room to spare for a result and for the function's own scratch buffers. */
function heapFor(module: Module, args: readonly unknown[]): Heap {
  const [spare, largest] = [2 ** 20, 2 ** 31 - 2 ** 16];
  return (module.createHeap as (bytes: number) => Heap)(Math.min(largest, 4 * bytesOf(args) + spare));
}
