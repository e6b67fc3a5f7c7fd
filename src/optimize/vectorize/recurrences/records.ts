/**
 * A running extreme, and what is noted beside it, changes seldom: about ln n times in n numbers. So lanes only ask
 * whether any iteration would change it, and leave such a group to the scalar loop. Ties and NaN thus go as written.
 *
 *     if (xs[i] > xs[best]) best = i   →   if (xs[i] > xs[best]) exit
 */
import type { Surroundings } from "../../../analysis/aliasing.ts";
import type { For } from "../../../analysis/loops.ts";
import { Builder } from "../../../ir/builder.ts";
import { computeOf, match, type Definitions } from "../../../ir/definitions.ts";
import { FALSE, TRUE, type Body, type Operand, type StatementOf, type Variable } from "../../../ir/ir.ts";
import { isInteger, type PrimitiveName } from "../../../ir/primitives.ts";
import { changeBodies } from "../../../ir/rewrite.ts";
import { bodiesOf, operandsOf, placesIn, type Place } from "../../../ir/walk.ts";

type Assignment = StatementOf<"set">;

const ORDERINGS: readonly PrimitiveName[] = ["less", "lessOrEqual", "greater", "greaterOrEqual", "min", "max"];

/** The body with an exit for each change of these variables, if they change only when a record is beaten. */
export function probeForRecords(
  { definitions }: Surroundings,
  loop: For,
  body: Body,
  variables: readonly Variable[],
): Body | undefined {
  const places = placesIn(body);
  const assignments = places.flatMap((place) =>
    place.statement.kind === "set" && variables.includes(place.statement.variable)
      ? [{ ...place, set: place.statement }]
      : [],
  );
  const inside = new Set(places.map(({ statement }) => statement));
  const local: Definitions = new Map([...definitions].filter(([, statement]) => inside.has(statement)));
  const sets = assignments.map(({ set }) => set);
  const waitsForRecord = (place: Place & { set: Assignment }): boolean =>
    [...sliceOf(local, [...testsAround(place), ...choicesIn(local, place.set).tests])].some((test) =>
      comparesWithRecord(local, loop, test, sets),
    );
  if (loop.step !== 1 || !assignments.every(waitsForRecord)) return undefined;

  const build = new Builder({ span: loop.span });
  const rewrite = (list: Body): Body =>
    build.detached(() => {
      for (const statement of list) {
        if (statement.kind === "set" && sets.includes(statement)) {
          const changes = mayChange(build, local, statement);
          build.branch(changes, () => build.exit(loop.label));
        } else build.append(changeBodies(statement, rewrite));
      }
    }).statements;
  return rewrite(body);
}

/** A test that holds at least where an assignment changes its variable. */
function mayChange(build: Builder, definitions: Definitions, { variable, value }: Assignment): Operand {
  const tests = new Map<Operand, Operand>();
  const testOf = (option: Operand): Operand => {
    if (!tests.has(option)) {
      const [test, ...options] = match(definitions, option, "select") ?? [];
      const differs = test
        ? build.compute("select", test, ...options.map(testOf))
        : mayDiffer(build, definitions, variable, option);
      tests.set(option, differs);
    }
    return tests.get(option)!;
  };
  return testOf(value);
}

function mayDiffer(build: Builder, definitions: Definitions, variable: Variable, value: Operand): Operand {
  if (reads(definitions, value, variable)) return FALSE;
  const { operation, operands = [] } = computeOf(definitions, value) ?? {};
  const old = operands.find((operand) => reads(definitions, operand, variable));
  const fresh = operands.find((operand) => operand !== old);
  if ((operation !== "min" && operation !== "max") || !old || !fresh) return TRUE;
  const [low, high] = operation === "min" ? [fresh, old] : [old, fresh];
  // Floats may change at a tie too, from one zero to the other.
  if (isInteger(value.type)) return build.compute("less", low, high);
  return build.compute("not", build.compute("greater", low, high));
}

/** The values that an assignment may give its variable, and what decides among them. */
function choicesIn(definitions: Definitions, { variable, value }: Assignment): { values: Operand[]; tests: Operand[] } {
  const [values, tests]: Operand[][] = [[], []];
  const pending = new Set([value]);
  for (const option of pending) {
    const { operation, operands = [] } = computeOf(definitions, option) ?? {};
    const isExtreme =
      (operation === "min" || operation === "max") && operands.some((part) => reads(definitions, part, variable));
    if (operation === "select" || isExtreme) {
      tests.push(isExtreme ? option : operands[0]);
      for (const part of operands.slice(isExtreme ? 0 : 1)) pending.add(part);
    } else if (!reads(definitions, option, variable)) values.push(option);
  }
  return { values, tests };
}

/** The tests of the branches around a statement, and of the earlier ones that skip it. */
function testsAround({ statement, within }: Place): Operand[] {
  const path = [...within, statement];
  return within.flatMap((outer, depth) => {
    const list = bodiesOf(outer).find((inner) => inner.includes(path[depth + 1]))!;
    const earlier = list.slice(0, list.indexOf(path[depth + 1]));
    const guards = earlier.filter((guard) => guard.kind === "if" && guard.then.at(-1)?.kind === "exit");
    return [outer, ...guards].flatMap((test) => (test.kind === "if" ? [test.condition] : []));
  });
}

/** Whether one side is a variable that is then given the other, or is found from one that is then given the index. */
function comparesWithRecord(definitions: Definitions, loop: For, test: Operand, sets: readonly Assignment[]): boolean {
  const { operation, operands = [] } = computeOf(definitions, test) ?? {};
  if (!operation || !ORDERINGS.includes(operation)) return false;
  return [operands, operands.toReversed()].some(([record, rival]) =>
    sets.some((set) => {
      const { values } = choicesIn(definitions, set);
      if (reads(definitions, record, set.variable) && values.includes(rival)) return true;
      const loadsFrom = (operand: Operand): boolean =>
        [...sliceOf(definitions, [operand])].some((part) => definitions.get(part)?.kind === "load");
      const uses = (operand: Operand): boolean =>
        [...sliceOf(definitions, [operand])].some((part) => reads(definitions, part, set.variable));
      return values.includes(loop.index) && uses(record) && loadsFrom(record) && !uses(rival);
    }),
  );
}

/** These operands, and all that they are computed from. */
function sliceOf(definitions: Definitions, operands: readonly Operand[]): Set<Operand> {
  const slice = new Set(operands);
  for (const operand of slice) {
    const statement = definitions.get(operand);
    for (const source of statement ? operandsOf(statement) : []) slice.add(source);
  }
  return slice;
}

function reads(definitions: Definitions, operand: Operand, variable: Variable): boolean {
  const statement = definitions.get(operand);
  return statement?.kind === "get" && statement.variable === variable;
}
