/**
 * Works out how each value differs between lanes when consecutive iterations of a loop run side by side, and where
 * their control flow diverges.
 *
 *     scale, a[j]        uniform: one scalar serves all lanes
 *     i + 1, i * n       affine: each lane is one step after the lane before
 *     a[i]               varying
 */
import { sum } from "../../analysis/cost.ts";
import { atom, unwrapped } from "../../analysis/index-form.ts";
import type { For } from "../../analysis/loops.ts";
import {
  isLoop,
  type Body,
  type Label,
  type Operand,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { operandsOf, placesIn, type Place } from "../../ir/walk.ts";

export type Variation =
  | { readonly kind: "uniform" }
  /** Without a `step`, that is uniform but known only at run time. */
  | { readonly kind: "affine"; readonly step?: number }
  | { readonly kind: "varying" };

export interface Divergence {
  readonly values: ReadonlyMap<Value, Variation>;
  /** The variables that hold a value for each lane. */
  readonly varying: ReadonlySet<Variable>;
  /** The blocks and loops that lanes leave at different times. */
  readonly divergent: ReadonlySet<Label>;
  /** The assignments that must leave masked-off lanes as they are. */
  readonly blended: ReadonlySet<Statement>;
}

const UNIFORM: Variation = { kind: "uniform" };
const VARYING: Variation = { kind: "varying" };
/** A larger step is treated as unknown, so that a group of lanes never wraps around the address space. */
const LARGEST_STEP = 2 ** 12;

export function variationOf(divergence: Divergence, operand: Operand): Variation {
  return (operand.kind === "value" && divergence.values.get(operand)) || UNIFORM;
}

export function isUniform(divergence: Divergence, operand: Operand): boolean {
  return variationOf(divergence, operand).kind === "uniform";
}

/** Whether lanes may take different ways through a statement's own test. */
export function splitsLanes(divergence: Divergence, statement: Statement): boolean {
  const tests = statement.kind === "if" || statement.kind === "switch" || statement.kind === "for";
  return tests && !operandsOf(statement).every((operand) => isUniform(divergence, operand));
}

/** `body` is the loop's body as lanes run it. */
export function divergenceIn(loop: For, body: Body, carried: readonly Variable[]): Divergence {
  return propagate(new Map([[loop.index, affine(loop.step)]]), body, carried);
}

export function divergenceInFunction(varying: readonly Value[], body: Body): Divergence {
  return propagate(new Map(varying.map((parameter) => [parameter, VARYING])), body, []);
}

/** Starts with all else uniform, and repeats until nothing more varies. */
function propagate(values: Map<Value, Variation>, body: Body, carried: readonly Variable[]): Divergence {
  const places = placesIn(body);
  const isStillRead = readsAfter(places);
  const divergence = {
    values,
    varying: new Set(carried),
    divergent: new Set<Label>(),
    blended: new Set<Statement>(),
  };
  const masks = (statement: Statement): boolean =>
    splitsLanes(divergence, statement) || ("label" in statement && divergence.divergent.has(statement.label));
  const depths = new Map<Variable, number>();

  for (let known = -1; known < divergence.varying.size + divergence.divergent.size;) {
    known = divergence.varying.size + divergence.divergent.size;
    for (const { statement, within } of places) {
      if ("result" in statement) divergence.values.set(statement.result, variationOfResult(divergence, statement));
      if (statement.kind === "call") {
        for (const result of statement.results) values.set(result, VARYING);
      } else if (statement.kind === "for") {
        divergence.values.set(statement.index, variationOf(divergence, statement.start));
        if (splitsLanes(divergence, statement)) divergence.divergent.add(statement.label);
      } else if (statement.kind === "declare") {
        depths.set(statement.variable, within.length);
        if (!isUniform(divergence, statement.initial)) divergence.varying.add(statement.variable);
      } else if (statement.kind === "set") {
        const { variable } = statement;
        const between = within.slice(depths.get(variable) ?? 0);
        // Lanes that have left a block or loop need their value only if something may read it again.
        const mayBeRead = (region: Statement, depth: number): boolean =>
          !depths.has(variable) || between.slice(0, depth).some(isLoop) || isStillRead(variable, region);
        const blends = between.some((outer, depth) => masks(outer) && (!("label" in outer) || mayBeRead(outer, depth)));
        if (blends) divergence.blended.add(statement);
        if (blends || !isUniform(divergence, statement.value)) divergence.varying.add(variable);
      } else if (statement.kind === "exit") {
        const target = within.findIndex((outer) => "label" in outer && outer.label === statement.label);
        if (target >= 0 && within.slice(target + 1).some(masks)) divergence.divergent.add(statement.label);
      }
    }
  }
  return divergence;
}

/** Whether a variable is read after a block or loop ends. If not, lanes that have left may hold anything in it. */
function readsAfter(places: readonly Place[]): (variable: Variable, region: Statement) => boolean {
  const lastReads = new Map<Variable, number>();
  const ends = new Map<Statement, number>();
  places.forEach(({ statement, within }, position) => {
    if (statement.kind === "get") lastReads.set(statement.variable, position);
    for (const outer of within) ends.set(outer, position);
  });
  return (variable, region) => (lastReads.get(variable) ?? -1) > (ends.get(region) ?? -1);
}

function variationOfResult(divergence: Divergence, statement: StatementOf<"compute" | "get" | "load">): Variation {
  if (statement.kind === "get") return divergence.varying.has(statement.variable) ? VARYING : UNIFORM;
  const operands = operandsOf(statement).map((operand) => variationOf(divergence, operand));
  if (operands.every((variation) => variation.kind === "uniform")) return UNIFORM;
  if (statement.kind === "load" || operands.some((variation) => variation.kind === "varying")) return VARYING;
  return isInteger(statement.result.type) ? affineResult(divergence, statement) : VARYING;
}

function affineResult(divergence: Divergence, compute: StatementOf<"compute">): Variation {
  const stepOfOperand = (operand: Operand): number => stepOf(variationOf(divergence, operand));
  const linear = compute.operation === "select" ? undefined : unwrapped(compute, atom);
  if (linear) return affine(sum([...linear.terms], ([term, factor]) => (factor | 0) * stepOfOperand(term)));
  const isScaled = compute.operation === "multiply" && compute.operands.some((factor) => stepOfOperand(factor) === 0);
  return isScaled ? { kind: "affine" } : VARYING;
}

/** The step from one lane to the next: 0 if uniform, and NaN if it is not a compile-time number. */
export function stepOf(variation: Variation): number {
  return variation.kind === "uniform" ? 0 : variation.kind === "affine" ? (variation.step ?? NaN) : NaN;
}

function affine(step: number): Variation {
  return Math.abs(step) <= LARGEST_STEP ? { kind: "affine", step } : { kind: "affine" };
}
