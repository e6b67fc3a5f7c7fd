/**
 * Finds bounds that an integer variable keeps all its life, such as `0 <= next < 4` for the cursor of a ring.
 *
 * It guesses many, assumes them all at every `get`, and drops those that a write fails to keep, until the rest
 * support each other.
 */
import { computeOf, definitionsIn, type Definitions } from "../../ir/definitions.ts";
import { ZERO, type IrFunction, type Operand, type Statement, type Variable } from "../../ir/ir.ts";
import { literal, sameOperand } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { walk } from "../../ir/walk.ts";
import { atom, minus, offset, type IndexForm } from "../index-form.ts";
import type { Facts } from "./facts.ts";
import { rewriteWithFacts } from "./traverse.ts";

const ROUNDS = 6;
const LIMITS_OF_A_VARIABLE = 5;

/** The variable is above or below `limit`, by `gap` at least. */
interface Bound {
  readonly limit: Operand;
  readonly side: "above" | "below";
  readonly gap: 0 | 1;
}

export type VariableBounds = ReadonlyMap<Variable, readonly Bound[]>;

export function findVariableBounds(fn: IrFunction): VariableBounds {
  const bounds = guessBounds(fn);
  for (let round = 0; round < ROUNDS && bounds.size > 0; round++) {
    if (!dropBroken(fn, bounds)) return bounds;
  }
  return new Map();
}

/** For a `get`, assumes the bounds of its variable. */
export function assumeVariableBounds(statement: Statement, bounds: VariableBounds, facts: Facts): void {
  if (statement.kind !== "get") return;
  for (const bound of bounds.get(statement.variable) ?? []) {
    facts.assumeForm(slack(atom(statement.result), bound, facts));
  }
}

/** Only for the variables that an index check depends on: their first value, zero, and what they are compared with. */
function guessBounds(fn: IrFunction): Map<Variable, readonly Bound[]> {
  const definitions = definitionsIn(fn.body);
  const positions = new Map<Statement | undefined, number>();
  const declarations = new Map<Variable, Statement>();
  const limits = new Map<Variable, Operand[]>();
  const indexes = new Set<Variable>();
  walk(fn.body, (statement) => {
    positions.set(statement, positions.size);
    if (statement.kind === "declare" && isInteger(statement.variable.type)) {
      declarations.set(statement.variable, statement);
      limits.set(statement.variable, [statement.initial]);
    }
    if (statement.kind !== "compute" || statement.operation !== "inRange") return;
    const [index, extent] = statement.operands;
    for (const variable of variablesBehind(index, definitions, 5)) {
      indexes.add(variable);
      const known = limits.get(variable) ?? [];
      // A limit that is defined later could change during the variable's life.
      const isEarlier =
        (positions.get(definitions.get(extent)) ?? -1) < (positions.get(declarations.get(variable)) ?? 0);
      const isNew = !known.some((limit) => sameOperand(limit, extent));
      if (isEarlier && isNew && known.length < LIMITS_OF_A_VARIABLE) known.push(extent);
    }
  });
  return new Map(
    [...indexes].map((variable) => {
      const [initial, ...extents] = limits.get(variable) ?? [];
      const guesses: Bound[] = [
        { limit: ZERO, side: "above", gap: 0 },
        { limit: literal("i32", -1), side: "above", gap: 0 },
        { limit: initial, side: "above", gap: 0 },
        { limit: initial, side: "below", gap: 0 },
        ...extents.flatMap((limit) => ([0, 1] as const).map((gap): Bound => ({ limit, side: "below", gap }))),
      ];
      return [variable, guesses];
    }),
  );
}

function variablesBehind(operand: Operand, definitions: Definitions, depth: number): Variable[] {
  const statement = definitions.get(operand);
  if (!isInteger(operand.type) || depth === 0) return [];
  if (statement?.kind === "get") return [statement.variable];
  const operands = computeOf(definitions, operand)?.operands ?? [];
  return operands.slice(0, 3).flatMap((part) => variablesBehind(part, definitions, depth - 1));
}

/** Says whether it dropped any. */
function dropBroken(fn: IrFunction, bounds: Map<Variable, readonly Bound[]>): boolean {
  let dropped = false;
  rewriteWithFacts(fn, {
    statement(statement, facts) {
      assumeVariableBounds(statement, bounds, facts);
      if (statement.kind !== "declare" && statement.kind !== "set") return undefined;
      const guesses = bounds.get(statement.variable);
      if (!guesses) return undefined;
      const written = facts.formOf(statement.kind === "set" ? statement.value : statement.initial);
      const kept = guesses.filter((bound) => facts.implies(slack(written, bound, facts)));
      dropped ||= kept.length < guesses.length;
      if (kept.length > 0) bounds.set(statement.variable, kept);
      else bounds.delete(statement.variable);
      return undefined;
    },
  });
  return dropped;
}

/** At least 0 just when `value` keeps the bound. */
function slack(value: IndexForm, { limit, side, gap }: Bound, facts: Facts): IndexForm {
  const form = facts.formOf(limit);
  return offset(side === "above" ? minus(value, form) : minus(form, value), -gap);
}
