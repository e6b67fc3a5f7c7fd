/**
 * Turns tests of one integer that only choose among constants, as a `match` often does, into a look-up in a table. In a
 * loop that integer is often data, on which the processor guesses the branches wrong.
 *
 *     if (k == 0) v = 1; else if (k == 1) v = 2; else v = 5;   →   v = pick(k, 1, 2, 5)
 */
import { constant, minus, offset } from "../../analysis/index-form.ts";
import { walkHot } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder, copy, named } from "../../ir/builder.ts";
import { computeOf, definitionsIn, type Definitions } from "../../ir/definitions.ts";
import {
  FALSE,
  isLoop,
  TRUE,
  type Body,
  type IrFunction,
  type Literal,
  type Operand,
  type Statement,
  type Value,
  type Variable,
} from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { walk } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";

/** Between two outcomes, one test is clearer. */
const FEWEST_OUTCOMES = 3;
/** How many operations are followed for one row. */
const MOST_STEPS = 400;

/** What a choice gives to each variable or value, for one number. */
type Row = Map<Variable | Value, Literal>;

interface Table {
  readonly subject: Operand;
  /** The rows are for this number and those after it. The last is for any other. */
  readonly first: number;
  readonly rows: readonly Row[];
}

export function lookUpChoices(fn: IrFunction, { targets }: PassContext): IrFunction {
  const inLoops = new Set<Statement>();
  walkHot(fn.body, (loop) => {
    if (isLoop(loop) && !inLoops.has(loop)) walk(loop.body, (statement) => void inLoops.add(statement));
  });
  const definitions = definitionsIn(fn.body);
  /** Variables that still hold the literal that they were just declared with. */
  const fresh: Row = new Map();
  return rewriteWithFacts(fn, {
    statement(statement, facts) {
      const table = inLoops.has(statement) && tableOf(statement, definitions, targets.javascript.longestTable);
      const replacement = table ? lookUp(statement, table, fresh, facts) : undefined;
      if (statement.kind === "declare") {
        if (statement.initial.kind === "literal") fresh.set(statement.variable, statement.initial);
      } else if (!["compute", "get", "load", "check"].includes(statement.kind)) {
        fresh.clear();
      }
      return replacement;
    },
  });
}

function tableOf(choice: Statement, definitions: Definitions, longest: number): Table | undefined {
  if (choice.kind !== "if" && (choice.kind !== "compute" || choice.operation !== "select")) return undefined;
  let subject: Operand | undefined;
  let steps = 0;
  const numbers = new Set<number>();

  /** What `operand` is when the subject is `number`, if that settles it. NaN stands for a number that no test names. */
  function valueAt(number: number, operand: Operand): Literal | undefined {
    if (operand.kind === "literal") return operand;
    const compute = computeOf(definitions, operand);
    if (!compute || ++steps > MOST_STEPS) return undefined;
    const { operation, operands } = compute;
    if (operation === "equal" || operation === "notEqual") {
      const [tested, against] = operands[0].kind === "literal" ? operands.toReversed() : operands;
      if (against.kind !== "literal" || !isInteger(tested.type) || tested !== (subject ??= tested)) return undefined;
      numbers.add(against.value);
      return (number === against.value) === (operation === "equal") ? TRUE : FALSE;
    }
    const test = operands[0].type === "bool" && valueAt(number, operands[0]);
    if (!test) return undefined;
    if (operation === "not") return test.value ? FALSE : TRUE;
    if (operation === "and") return test.value ? valueAt(number, operands[1]) : FALSE;
    if (operation === "or") return test.value ? TRUE : valueAt(number, operands[1]);
    return operation === "select" ? valueAt(number, operands[test.value ? 1 : 2]) : undefined;
  }

  /** Adds what a statement sets to the row. False if it does anything else. */
  function follow(number: number, statement: Statement, row: Row): boolean {
    if (statement.kind === "if") {
      const test = valueAt(number, statement.condition);
      return !!test && (test.value ? statement.then : statement.otherwise).every((each) => follow(number, each, row));
    }
    if (statement.kind !== "set") return statement.kind === "compute";
    const value = valueAt(number, statement.value);
    if (value) row.set(statement.variable, value);
    return !!value;
  }

  function rowAt(number: number): Row | undefined {
    steps = 0;
    const row: Row = new Map();
    if (choice.kind !== "compute") return follow(number, choice, row) ? row : undefined;
    const value = valueAt(number, choice.result);
    return value && row.set(choice.result, value);
  }

  // A number that is not met on the way to the last row takes that same way.
  const last = rowAt(NaN);
  if (!last || !subject) return undefined;
  const first = Math.min(...numbers);
  const length = Math.max(...numbers) - first + 1;
  if (length >= longest) return undefined;
  const rows = [...Array.from({ length }, (_, at) => rowAt(first + at)), last];
  return rows.every((row) => row !== undefined) ? { subject, first, rows } : undefined;
}

function lookUp(choice: Statement, table: Table, fresh: Row, facts: Facts): Body | undefined {
  const { span } = choice;
  const chosen = [...new Set(table.rows.flatMap((row) => [...row.keys()]))];
  const columns = chosen.map((target) => table.rows.flatMap((row) => row.get(target) ?? fresh.get(target) ?? []));
  if (columns.some((column) => column.length < table.rows.length)) return undefined;
  const outcomes = new Set(table.rows.map((_, at) => columns.map((column) => column[at].value).join()));
  if (outcomes.size < FEWEST_OUTCOMES) return undefined;

  const build = new Builder({ span });
  const index = rowIndex(build, table, facts);
  const values = columns.map((column, at) => named(build.apply("pick", [index, ...column]), chosen[at].name));
  if (choice.kind === "compute") build.append(copy(span, choice.result, values[0]));
  else chosen.forEach((variable, at) => build.set(variable, values[at]));
  return build.statements;
}

function rowIndex(build: Builder, { subject, first, rows }: Table, facts: Facts): Operand {
  const last = rows.length - 1;
  const index = build.convert("i32", build.compute("subtract", subject, first));
  const form = offset(facts.formOf(subject), -first);
  if (facts.implies(form) && facts.implies(minus(constant(last), form))) return index;
  return build.compute("select", build.compute("inRange", index, last), index, last);
}
