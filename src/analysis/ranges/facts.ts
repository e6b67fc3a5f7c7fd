/**
 * What is known about the integers and tests of a function at one place in it.
 *
 * Integers wrap, so `x + 1` is the linear form x + 1 only where that is proven to fit its type. Elsewhere it is an
 * unknown of its own, which later tests may still say something about.
 */
import { computeOf, type Compute, type Definitions } from "../../ir/definitions.ts";
import { constantTrips, type IrFunction, type Operand, type Statement, type Value } from "../../ir/ir.ts";
import { isInteger, primitives } from "../../ir/primitives.ts";
import { OPPOSITES } from "../../ir/rules.ts";
import { resultsOf } from "../../ir/walk.ts";
import type { Surroundings } from "../aliasing.ts";
import {
  atom,
  constant,
  minus,
  modularFormOf,
  offset,
  opposite,
  unwrapped,
  type FormOf,
  type IndexForm,
} from "../index-form.ts";
import type { For } from "../loops.ts";
import { createScopes } from "../scopes.ts";
import { createInequalities } from "./inequalities.ts";
import { assumeOrigin } from "./origins.ts";
import type { Range } from "./range.ts";

/** How far back through definitions one question looks. */
const DEPTH = 12;
const TEST_DEPTH = 6;
const OPEN_ALTERNATIVES = 24;

export interface Facts extends Surroundings {
  define(statement: Statement): void;
  /** Runs `action`, then forgets what it assumed. */
  within<Result>(action: () => Result): Result;
  assume(condition: Operand, truth: boolean): void;
  /** Takes `form >= 0` as true. */
  assumeForm(form: IndexForm): void;
  /** Assumes what holds in the body of `loop`. */
  enter(loop: For): void;
  /** The value of a test, if it is certain. */
  decide(condition: Operand): boolean | undefined;
  /** Whether `form >= 0` is certain. */
  implies(form: IndexForm): boolean;
  /** Whether `form` certainly lies in the range. */
  isWithin(form: IndexForm, range: Range): boolean;
  rangeOf(form: IndexForm): Range;
  /** Exactly the value of an integer. */
  formOf(operand: Operand): IndexForm;
  /** Forms that are at least 0, and bound the value by numbers and by earlier values. */
  boundsOf(value: Value): readonly IndexForm[];
}

/** A test, and the value that it has. */
type Claim = readonly [condition: Operand, truth: boolean];

export function createFacts(fn: IrFunction): Facts {
  const scopes = createScopes();
  const definitions: Definitions = new Map();
  const ranks = new Map<Value, number>(fn.parameters.map((parameter, position) => [parameter, position]));
  const known = createInequalities(scopes, rankOf);
  const forms = scopes.map<Value, IndexForm>();
  const truths = scopes.map<Operand, boolean>();
  /** Pairs of which one holds, from a check like `n <= 0 || k < length` that stands before a loop. */
  const alternatives = scopes.map<"open", readonly (readonly [Claim, Claim])[]>();
  /** What `boundSelect` supposes is undone, so one call inside another would be repeated for each supposition. */
  let boundsSelect = false;
  for (const extent of fn.extents) known.assume(atom(extent));

  function rankOf(value: Value): number {
    if (!ranks.has(value)) ranks.set(value, ranks.size);
    return ranks.get(value) ?? 0;
  }

  function isWithin(form: IndexForm, [lowest, highest]: Range): boolean {
    return known.implies(minus(constant(highest), form)) && known.implies(offset(form, -lowest));
  }

  function formAt(operand: Operand, depth: number): IndexForm {
    if (operand.kind === "literal") return constant(operand.value);
    const cached = forms.get(operand);
    const statement = definitions.get(operand);
    if (!statement || depth === 0 || (cached && (depth < DEPTH || !cached.terms.has(operand)))) {
      return cached ?? atom(operand);
    }
    const inner = (part: Operand): IndexForm => formAt(part, depth - 1);
    const exact = statement.kind === "compute" ? exactForm(statement, inner) : undefined;
    if (cached) {
      // More is known now than when it was first asked about, but the facts since then speak of it by name.
      if (exact) assumeEqual(cached, exact);
      return cached;
    }
    if (!exact) {
      assumeOrigin(operand, statement, known, inner);
      if (statement.kind === "compute" && statement.operation === "select") boundSelect(statement, inner);
    }
    forms.set(operand, exact ?? atom(operand));
    return exact ?? atom(operand);
  }

  /** A value and a form that agree in their low 32 bits are equal if they are less than 2³² apart. */
  function exactForm(compute: Compute, inner: FormOf): IndexForm | undefined {
    const direct = unwrapped(compute, inner);
    if (!direct) return undefined;
    const [lowest, highest] = known.rangeOf(atom(compute.result));
    const isExact = (form: IndexForm): boolean =>
      known.implies(minus(constant(lowest + 2 ** 32 - 1), form)) && known.implies(offset(form, 2 ** 32 - 1 - highest));
    if (isExact(direct)) return direct;
    const deep = modularFormOf(definitions, compute.result);
    if (deep.terms.has(compute.result)) return undefined;
    for (const value of deep.terms.keys()) inner(value);
    return isExact(deep) ? deep : undefined;
  }

  /** `a < n ? a : 0` is short of `n`: each side of the test is tried as a bound on both results. */
  function boundSelect({ result, operands: [condition, a, b] }: Compute, inner: FormOf): void {
    const test = computeOf(definitions, condition);
    if (!test || !comparesIntegers(test) || boundsSelect) return;
    boundsSelect = true;
    const [first, second] = [inner(a), inner(b)];
    const always = (claim: (option: IndexForm) => IndexForm): boolean =>
      supposing([condition, true], () => known.implies(claim(first))) &&
      supposing([condition, false], () => known.implies(claim(second)));
    for (const side of [constant(0), ...test.operands.map(inner)]) {
      for (const gap of [1, 0]) {
        const below = (option: IndexForm): IndexForm => offset(minus(side, option), -gap);
        const above = (option: IndexForm): IndexForm => offset(minus(option, side), -gap);
        for (const claim of [below, above].filter(always)) known.assume(claim(atom(result)));
      }
    }
    boundsSelect = false;
  }

  const formOf = (operand: Operand): IndexForm => formAt(operand, DEPTH);

  function assumeEqual(a: IndexForm, b: IndexForm): void {
    known.assume(minus(a, b));
    known.assume(minus(b, a));
  }

  function supposing<Result>([condition, truth]: Claim, action: () => Result): Result {
    return scopes.within(() => {
      assume(condition, truth, TEST_DEPTH);
      return action();
    });
  }

  function assume(condition: Operand, truth: boolean, depth: number): void {
    if (condition.kind === "literal") return;
    truths.set(condition, truth);
    const test = computeOf(definitions, condition);
    if (!test || depth === 0) return;
    const [a, b] = test.operands;
    if (test.operation === "not") return assume(a, !truth, depth - 1);
    if (test.operation === (truth ? "and" : "or")) return [a, b].forEach((part) => assume(part, truth, depth - 1));
    if (test.operation === (truth ? "or" : "and")) return assumeEither([a, truth], [b, truth]);
    if (!comparesIntegers(test)) return;

    const [left, right] = test.operands.map(formOf);
    const gap = minus(right, left);
    const operation = truth ? test.operation : OPPOSITES[test.operation];
    if (operation === "equal") assumeEqual(left, right);
    else if (operation === "notEqual") {
      if (known.implies(gap)) known.assume(offset(gap, -1));
      else if (known.implies(minus(left, right))) known.assume(offset(minus(left, right), -1));
    } else if (operation) {
      for (const form of conditionsOf(operation, left, right)) known.assume(form);
    } else if (known.implies(left)) known.assume(minus(left, right));
  }

  function assumeEither(a: Claim, b: Claim): void {
    if (decide(a[0], 2) === !a[1]) assume(b[0], b[1], TEST_DEPTH);
    else if (decide(b[0], 0) === !b[1]) assume(a[0], a[1], TEST_DEPTH);
    else alternatives.set("open", [...(alternatives.get("open") ?? []).slice(1 - OPEN_ALTERNATIVES), [a, b]]);
  }

  function reconsiderAlternatives(): void {
    const open = alternatives.get("open") ?? [];
    alternatives.set("open", []);
    for (const [a, b] of open) assumeEither(a, b);
  }

  function decide(condition: Operand, depth: number): boolean | undefined {
    if (condition.kind === "literal") return condition.value === 1;
    const test = computeOf(definitions, condition);
    const assumed = truths.get(condition);
    if (assumed !== undefined || !test || depth === 0) return assumed;
    const [a, b] = test.operands;
    if (test.operation === "not") return negate(decide(a, depth - 1));
    if (test.operation === "and" || test.operation === "or") {
      const settles = test.operation === "or";
      const first = decide(a, depth - 1);
      if (first === settles) return settles;
      const second = first === undefined ? supposing([a, !settles], () => decide(b, depth - 1)) : decide(b, depth - 1);
      return second === settles || first !== undefined ? second : undefined;
    }
    if (!comparesIntegers(test)) return undefined;
    const [left, right] = test.operands.map(formOf);
    const isInequality = test.operation === "notEqual";
    const conditions = conditionsOf(isInequality ? "equal" : test.operation, left, right);
    if (conditions.every((form) => known.implies(form))) return !isInequality;
    return conditions.some((form) => known.implies(opposite(form))) ? isInequality : undefined;
  }

  return {
    fn,
    definitions,
    define(statement) {
      for (const result of resultsOf(statement)) {
        definitions.set(result, statement);
        rankOf(result);
      }
    },
    within: (action) => scopes.within(action),
    assume(condition, truth) {
      assume(condition, truth, TEST_DEPTH);
      if (alternatives.get("open")?.some((pair) => pair.some(([test]) => test === condition))) reconsiderAlternatives();
    },
    assumeForm: (form) => known.assume(form),
    enter(loop) {
      const [index, start, end] = [atom(loop.index), formOf(loop.start), formOf(loop.end)];
      const trips = constantTrips(loop);
      const last = trips ? offset(start, (trips - 1) * loop.step) : offset(end, -Math.sign(loop.step));
      known.assume(loop.step > 0 ? minus(last, start) : minus(start, last));
      known.assume(loop.step > 0 ? minus(index, start) : minus(start, index));
      known.assume(loop.step > 0 ? minus(last, index) : minus(index, last));
      reconsiderAlternatives();
    },
    decide: (condition) => decide(condition, TEST_DEPTH),
    implies: (form) => known.implies(form),
    isWithin,
    rangeOf: (form) => known.rangeOf(form),
    formOf,
    boundsOf(value) {
      formOf(value);
      return known.boundsOf(value);
    },
  };
}

/** The forms that are all at least 0 just when the test of two integers holds. */
export function conditionsOf(test: Compute["operation"], left: IndexForm, right: IndexForm): IndexForm[] {
  switch (test) {
    case "less":
      return [offset(minus(right, left), -1)];
    case "lessOrEqual":
      return [minus(right, left)];
    case "greater":
      return [offset(minus(left, right), -1)];
    case "greaterOrEqual":
      return [minus(left, right)];
    case "equal":
      return [minus(left, right), minus(right, left)];
    case "inRange":
      return [left, offset(minus(right, left), -1)];
    default:
      throw new Error(`${test} is not a conjunction of inequalities`);
  }
}

function comparesIntegers({ operation, operands }: Compute): boolean {
  return primitives[operation].gives === "bool" && isInteger(operands[0].type);
}

function negate(truth: boolean | undefined): boolean | undefined {
  return truth === undefined ? undefined : !truth;
}
