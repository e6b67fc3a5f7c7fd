/**
 * Finds arguments that a function can be raced on, by trying it. Sizes go up from a few elements, and stop before a
 * call would be slow, so quadratic work is never started at full size. If the function throws, other shapes are tried.
 */
import { contains, holdsMemory, type Type } from "../../typed/types.ts";
import { copyOf } from "./copy.ts";
import { describeInputs } from "./describe.ts";
import { LONE_INTEGER } from "./make-up.ts";
import { functionOf, type Module } from "./module.ts";
import { argumentsFor, isIntegerType, madeUpTypes, otherShapes } from "./recipes.ts";
import type { Given, Recipe, Shape } from "./recipes.ts";
import type { Signature } from "./signature.ts";

export interface PlanOptions {
  /** The most elements that a made-up buffer may have. */
  readonly size: number;
  /** The user chose the size, so no other is tried. */
  readonly exact?: boolean;
  readonly given?: Given;
  /** Makes a call, and gives its milliseconds. It may throw `Stalled`, which ends the search. */
  readonly time?: (call: () => void) => number;
}

/** Plain data, which can be sent to the threads that do the timing. */
export interface Plan extends Recipe {
  /** A call uses up its `mut` arguments, so they must be restored before each one. */
  readonly restores: boolean;
  /** What the user should know of how the plan departs from the usual, a sentence each. */
  readonly notes: readonly string[];
}

/** A call that was stopped because it seemed never to end. */
export class Stalled extends Error {}

/** Its message goes on from the function's name: "threw RangeError: …". */
export class Unraceable extends Error {
  /** As `describeInputs` gives them. */
  readonly inputs: readonly string[];
  /** How many other shapes of arguments were tried in vain. */
  readonly others: number;

  constructor(failure: unknown, inputs: readonly string[], others: number) {
    super(failure instanceof Stalled ? failure.message : `threw ${String(failure)}`);
    this.inputs = inputs;
    this.others = others;
  }
}

/** A race makes some dozens of calls of the slowest style. */
const LONGEST_CALL_MS = 100;
/** Once calls have taken this long in all, the best arguments so far will do. */
const LONGEST_SEARCH_MS = 3000;
/** The most that a call is expected to slow from one size to the next, which is that of cubic work. */
const STEEPEST_GROWTH = 30;
/** Below this size, a failure may only mean that there were too few elements. */
const AMPLE_SIZE = 1000;

interface Search {
  readonly signature: Signature;
  readonly options: PlanOptions;
  readonly types: ReadonlyMap<number, Type>;
  /** The milliseconds of one call, which writes to its arguments. */
  readonly call: (args: readonly unknown[]) => number;
  /** The milliseconds of all calls so far, also of those that threw. */
  readonly spent: () => number;
}

/** How far up the sizes one shape got. */
interface Climb {
  /** The largest that the function accepted. */
  readonly best?: Recipe;
  /** Why it is not the size that was asked for. */
  readonly isSlow?: boolean;
  /** Of the last size that was tried. */
  readonly refusal?: { readonly recipe: Recipe; readonly failure: unknown };
}

/** `module` should be the slowest style, the naive one. It throws `Unraceable` if no arguments work. */
export function planRace(module: Module, signature: Signature, options: PlanOptions): Plan {
  const search = startSearch(module, signature, options);
  const usual = climb(search, {}, Infinity);
  let [chosen, others] = [usual, 0];
  for (const shape of usual.refusal && !isStalled(usual) ? otherShapes(search.types) : []) {
    if (search.spent() > LONGEST_SEARCH_MS) break;
    const other = climb(search, shape, AMPLE_SIZE);
    others++;
    if (!other.refusal) chosen = other;
    if (!other.refusal || isStalled(other)) break;
  }
  const { best, isSlow } = chosen;
  const { recipe, failure } = usual.refusal ?? {};
  if (!best) {
    throw new Unraceable(failure, describeInputs(signature, argumentsFor(signature, recipe!, options.given)), others);
  }

  const restores = usesUpArguments(search, best);
  const notes = [];
  if (isSlow) notes.push("The inputs are smaller than usual, since a call on larger ones would be slow.");
  if (isStalled(usual)) notes.push("The inputs are smaller than usual, since a call on larger ones did not return.");
  else if (usual.refusal) notes.push(`The inputs are not the usual ones, on which it threw ${String(failure)}.`);
  if (restores) notes.push("A call uses up its mut arguments, so each time includes that of restoring them.");
  return { ...best, restores, notes };
}

function startSearch(module: Module, signature: Signature, options: PlanOptions): Search {
  const target = functionOf(module, signature.name);
  const { time = millisecondsOf } = options;
  let spent = 0;
  const call = (args: readonly unknown[]): number => {
    let thrown: { failure: unknown } | undefined;
    const elapsed = time(() => {
      try {
        target(...args);
      } catch (failure) {
        thrown = { failure };
      }
    });
    spent += elapsed;
    if (thrown) throw thrown.failure;
    return elapsed;
  };
  const types = madeUpTypes(signature, options.given);
  return { signature, options, types, call, spent: () => spent };
}

export function millisecondsOf(call: () => void): number {
  const start = performance.now();
  call();
  return performance.now() - start;
}

/** Tries one shape at each size in turn. A failure at `giveUpAt` elements or more ends it. */
function climb(search: Search, shape: Shape, giveUpAt: number): Climb {
  const { signature, options, call, spent } = search;
  const sizes = sizesFor(search, shape);
  let reached: Climb = {};
  let [previous, quickest] = [Infinity, Infinity];
  for (const size of sizes) {
    const recipe = { ...shape, size };
    const args = argumentsFor(signature, recipe, options.given);
    const before = spent();
    // Time that does not depend on the size is no reason to keep the size small.
    const allowed = LONGEST_CALL_MS + 2 * quickest;
    const isFarTooSlow = (elapsed: number): boolean => elapsed > LONGEST_CALL_MS + allowed;
    const isNextSlow = (elapsed: number): boolean =>
      size !== sizes.at(-1) && elapsed * Math.min(STEEPEST_GROWTH, elapsed / previous) > allowed;
    try {
      let elapsed = call(copyOf(args));
      // The first calls can be slowed by compiling, or by another process.
      while (isNextSlow(elapsed) || isFarTooSlow(elapsed)) {
        elapsed = Math.min(elapsed, call(copyOf(args)));
        if (spent() - before > 2 * LONGEST_CALL_MS) break;
      }
      if (isFarTooSlow(elapsed)) return { best: reached.best, isSlow: true };
      if (size === sizes.at(-1)) return { best: recipe };
      if (isNextSlow(elapsed) || spent() > LONGEST_SEARCH_MS) return { best: recipe, isSlow: true };
      [previous, quickest] = [elapsed, Math.min(quickest, elapsed)];
      reached = { best: recipe };
    } catch (failure) {
      reached = { best: reached.best, refusal: { recipe, failure } };
      const failsSlowly = size >= AMPLE_SIZE / 10 && spent() - before > LONGEST_CALL_MS / 10;
      if (size >= giveUpAt || failure instanceof Stalled || failsSlowly) break;
    }
  }
  return reached;
}

function isStalled({ refusal }: Climb): boolean {
  return refusal?.failure instanceof Stalled;
}

/** In rising order. Without buffers, the size only limits the integers. */
function sizesFor({ options: { size, exact }, types }: Search, { square }: Shape): number[] {
  const all = [...types.values()];
  const upTo = (steps: number[]): number[] => [...steps.filter((step) => step < size), size];
  if (exact) return [size];
  if (!all.some(holdsMemory)) {
    const limits = Array.from({ length: LONE_INTEGER / 2 - 1 }, (_, i) => 2 * i + 3);
    return all.some((type) => contains(type, isIntegerType)) ? upTo(limits) : [size];
  }
  const powers = (base: number): number[] => Array.from({ length: 15 }, (_, i) => base ** (i + 1));
  if (square && size >= 4) return powers(4).filter((power) => power <= size);
  return upTo([4, ...powers(10).flatMap((power) => [power, 3 * power])]);
}

/** Whether a second call on the same arguments throws, or has far less to do, as when it divides a number down to 0. */
function usesUpArguments({ signature, options, call }: Search, recipe: Recipe): boolean {
  if (!signature.parameters.some(({ mut }) => mut)) return false;
  const args = argumentsFor(signature, recipe, options.given);
  const used = copyOf(args);
  try {
    const [first, again] = [call(used), call(used)];
    const hasLessToDo = (fresh: number): boolean => fresh > LONGEST_CALL_MS / 50 && again < fresh / 10;
    return hasLessToDo(first) && hasLessToDo(call(copyOf(args))) && hasLessToDo(call(copyOf(args)));
  } catch {
    return true;
  }
}
