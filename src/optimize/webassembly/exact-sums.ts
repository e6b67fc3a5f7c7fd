/**
 * Lets a sum of doubles be reordered where every order gives the same bits: its terms are whole numbers, and so small
 * that no partial sum is ever rounded.
 *
 *     for (i of 0..n) total += f64(bytes[i])   →   for (i of 0..n) total += f64(bytes[i]) @fast
 */
import { createFacts, type Facts } from "../../analysis/ranges/facts.ts";
import { computeOf, match, type Compute } from "../../ir/definitions.ts";
import { constantTrips, isLoop, type IrFunction, type Operand, type Statement, type Variable } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { placesIn, type Place } from "../../ir/walk.ts";

/** No `for` runs more often than this, and no buffer has as many elements. */
const MOST_TRIPS = 2 ** 32;

export function markExactSums(fn: IrFunction): IrFunction {
  const places = placesIn(fn.body);
  const writes = new Map<Variable, Place[]>();
  for (const place of places) {
    const { statement } = place;
    if (statement.kind === "declare" && statement.variable.type === "f64") writes.set(statement.variable, [place]);
    if (statement.kind === "set") writes.get(statement.variable)?.push(place);
  }
  if (writes.size === 0) return fn;
  const facts = createFacts(fn);
  for (const { statement } of places) facts.define(statement);
  const exact = new Set<Statement>([...writes.values()].flatMap((history) => exactAdditions(history, facts)));
  const mark = (statement: Statement): Statement[] | undefined =>
    statement.kind === "compute" && exact.has(statement) ? [{ ...statement, fast: true }] : undefined;
  return withBody(fn, rewriteStatements(fn.body, mark));
}

/** The additions to a variable, if it starts as a whole number and stays one that a double holds exactly. */
function exactAdditions([declaration, ...assignments]: readonly Place[], facts: Facts): Compute[] {
  if (declaration.statement.kind !== "declare") return [];
  const { variable, initial } = declaration.statement;
  // Lanes multiply whole numbers as integers, which have no -0. Only a sum that starts at -0 could tell.
  if (initial.kind === "literal" ? Object.is(initial.value, -0) : match(facts.definitions, initial, "multiply"))
    return [];
  const additions: Compute[] = [];
  let largest = magnitudeOf(initial, facts);
  for (const place of assignments) {
    if (place.statement.kind !== "set") return [];
    let running = place.statement.value;
    for (
      let sum = computeOf(facts.definitions, running);
      sum?.operation === "add";
      sum = computeOf(facts.definitions, running)
    ) {
      const [a, b] = sum.operands;
      const [term, rest] = Number.isFinite(magnitudeOf(b, facts)) ? [b, a] : [a, b];
      largest += magnitudeOf(term, facts) * timesRun(place, declaration.within.length);
      additions.push(sum);
      running = rest;
    }
    const start = facts.definitions.get(running);
    if (start?.kind !== "get" || start.variable !== variable) return [];
  }
  return largest <= Number.MAX_SAFE_INTEGER ? additions : [];
}

/** The most that a whole number is from 0. For what may not be whole, Infinity. */
function magnitudeOf(operand: Operand, facts: Facts): number {
  const factors = match(facts.definitions, operand, "multiply");
  if (factors) return factors.reduce((product, factor) => product * Math.max(1, sizeOfWhole(factor, facts)), 1);
  return sizeOfWhole(operand, facts);
}

function sizeOfWhole(operand: Operand, facts: Facts): number {
  if (operand.kind === "literal") return Number.isInteger(operand.value) ? Math.abs(operand.value) : Infinity;
  const source = match(facts.definitions, operand, "convert")?.[0];
  if (!source || !isInteger(source.type)) return Infinity;
  return Math.max(...facts.rangeOf(facts.formOf(source)).map(Math.abs));
}

/** The most times that a statement runs in the loops around it, but for the outermost `depth` statements. */
function timesRun({ within, list, statement }: Place, depth: number): number {
  const loops = within.slice(depth).filter(isLoop);
  const indices = loops.map((loop) => (loop.kind === "for" ? loop.index : undefined));
  const visitsEachElementOnce = list
    .slice(0, list.indexOf(statement))
    .some((load) => load.kind === "load" && indices.every((index) => index && load.access.indices.includes(index)));
  const trips = loops.reduce(
    (product, loop) => product * (loop.kind === "for" ? (constantTrips(loop) ?? MOST_TRIPS) : Infinity),
    1,
  );
  return visitsEachElementOnce ? Math.min(trips, MOST_TRIPS) : trips;
}
