/**
 * Gives the backward sweep of a list the values of the forward one. Arithmetic is done again, and memory is read again;
 * only what is left is kept.
 *
 *     a = v;  t = sin(a) * xs[i];  …   →   forward: a = v;  push a;  …      backward: pop a;  t = sin(a) * xs[i];  …
 */
import { effectsOf, isReadOnly } from "../../analysis/effects.ts";
import { Builder } from "../../ir/builder.ts";
import { literal, type Body, type Operand, type Statement, type StatementOf, type Value } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { operandsOf, resultsOf } from "../../ir/walk.ts";
import { maySharePart } from "./overwrites.ts";
import type { Reversal, Setting, Sweeps } from "./reversal.ts";
import { withoutUnusedValues, type Live } from "./slice.ts";
import { pop, push } from "./tape.ts";

interface Definition {
  readonly value: Value;
  /** A parameter has none. */
  readonly statement?: Statement;
  readonly step: number;
}

/** What is to be had again before one step's backward sweep, last defined first. */
interface Recalled {
  readonly kept: Value[];
  readonly repeated: Statement[];
}

/** `steps` are in the order of the forward sweep. A value is had again under its own name, for the caller to change. */
export function recallValues(reversal: Reversal, steps: readonly Sweeps[], setting: Setting): Sweeps {
  const live: Live = new Set();
  const backwards: Body[] = [];
  /** The last step that needs each value, which is the first that the backward sweep comes to. */
  const lastNeeds = new Map<object, number>();
  steps.forEach(({ backward }, step) => {
    const used = (operand: Operand): void => void lastNeeds.set(operand, step);
    backwards.push(withoutUnusedValues(backward, live, used));
  });

  const recalled = steps.map((): Recalled => ({ kept: [], repeated: [] }));
  for (const { value, statement, step } of setting.keeps === "scope" ? [] : definitionsOf(steps, setting).reverse()) {
    const lastNeed = lastNeeds.get(value);
    if (lastNeed === undefined) continue;
    const at = Math.max(step, lastNeed);
    if (!statement || !isRepeatable(statement, setting, () => steps.slice(step, at + 1))) {
      recalled[at].kept.push(value);
      continue;
    }
    recalled[at].repeated.push(statement);
    if (statement.kind === "load") reversal.reread.add(statement);
    for (const operand of operandsOf(statement)) lastNeeds.set(operand, Math.max(at, lastNeeds.get(operand) ?? 0));
  }

  const forward = new Builder({ span: reversal.fn.span });
  const backward = steps.map(({ forward: own }, step) => {
    const { kept, repeated } = recalled[step];
    forward.appendAll(own);
    forward.cursor = { span: own[0]?.span ?? forward.cursor.span };
    const build = new Builder(forward.cursor);
    keep(forward, build, kept, setting);
    return [...build.statements, ...repeated.reverse(), ...backwards[step]];
  });
  return { forward: forward.statements, backward: backward.reverse().flat() };
}

function definitionsOf(steps: readonly Sweeps[], { parameters = [] }: Setting): Definition[] {
  const own = steps.flatMap(({ forward }, step) =>
    forward
      .filter(({ kind }) => kind !== "for")
      .flatMap((statement) => resultsOf(statement).map((value) => ({ value, statement, step }))),
  );
  return [...parameters.map((value) => ({ value, step: 0 })), ...own];
}

/** A variable is cheap, so it holds all but indices, whose ranges the optimizer needs to see, and read-only memory. */
function isRepeatable(statement: Statement, { keeps }: Setting, stepsSince: () => readonly Sweeps[]): boolean {
  if (statement.kind === "compute") return keeps === "tape" || isInteger(statement.result.type);
  if (statement.kind !== "load") return false;
  if (isReadOnly(statement.access.buffer)) return true;
  return keeps === "tape" && !stepsSince().some(({ forward }) => forward.some((other) => overwrites(other, statement)));
}

function overwrites(other: Statement, { access }: StatementOf<"load">): boolean {
  if (other.kind === "compute" || !effectsOf(other).stores.has(access.buffer)) return false;
  return other.kind !== "store" || maySharePart(other.access, access);
}

function keep(forward: Builder, backward: Builder, values: readonly Value[], setting: Setting): void {
  if (setting.keeps !== "variables") {
    for (const value of values.toReversed()) push(forward, value);
    for (const value of values) pop(backward, value);
    return;
  }
  for (const value of values) {
    const variable = { type: value.type, name: value.name };
    setting.declarations.push({
      kind: "declare",
      span: forward.cursor.span,
      variable,
      initial: literal(value.type, 0),
    });
    forward.set(variable, value);
    backward.emit({ kind: "get", result: value, variable });
  }
}
