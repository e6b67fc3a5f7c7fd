/** How large code is and how long it takes, both in simple operations. The prices are the targets'. */
import type { Compute } from "../ir/definitions.ts";
import { constantTrips, isLoop, type Body, type Loop, type Statement } from "../ir/ir.ts";
import { isInteger, primitives } from "../ir/primitives.ts";
import { bodiesOf } from "../ir/walk.ts";
import { sizes, type OperationPrice, type Prices } from "../target/prices.ts";

/** What a loop is taken to run when nothing says. */
export const USUAL_TRIPS = { for: 64, loop: 8 } as const;
/** The time to step a loop and test it. */
export const LOOP_OVERHEAD = 2;

/** Statements never change, so that a size stays true, and nested loops are measured in linear time. */
const knownSizes = new WeakMap<Prices, WeakMap<Body, number>>();

/** The sum over every statement, at any depth. */
export function sizeOf(code: Body | Statement, prices = sizes): number {
  if ("kind" in code) return priceOf(code, prices) + sum(bodiesOf(code), (body) => sizeOf(body, prices));
  const known = knownSizes.get(prices) ?? new WeakMap<Body, number>();
  const size = known.get(code) ?? sum(code, (statement) => sizeOf(statement, prices));
  knownSizes.set(prices, known.set(code, size));
  return size;
}

/**
 * One run of a body. `iteration` prices one iteration of an inner loop, and `own` any other statement. A test counts
 * as its costliest branch: if that is taken only at times, scalar code pays for guessing wrong, and if it is never
 * taken, lanes skip it too.
 */
export function timeOf(
  body: Body,
  prices: Prices,
  iteration = (loop: Loop): number => iterationTime(loop, prices),
  own = (statement: Statement): number => priceOf(statement, prices),
): number {
  return sum(body, (statement) => {
    if (isLoop(statement)) return statement.hints.cold ? 0 : tripsOf(statement) * iteration(statement);
    return own(statement) + largest(bodiesOf(statement), (branch) => timeOf(branch, prices, iteration, own));
  });
}

/** One iteration, with no lanes at any depth. */
export function iterationTime(loop: Loop, prices: Prices): number {
  return LOOP_OVERHEAD + timeOf(loop.body, prices);
}

export function tripsOf(loop: Loop): number {
  return constantTrips(loop) ?? USUAL_TRIPS[loop.kind];
}

/** What a statement itself costs, its bodies aside. */
export function priceOf(statement: Statement, prices: Prices): number {
  if (statement.kind === "compute") return priceOfOperation(statement, prices);
  const price = prices.statements[statement.kind] ?? prices.otherStatement;
  if ("access" in statement) return price + prices.axis * (statement.access.indices.length - 1);
  if (statement.kind !== "call") return price;
  return price + prices.argument * (statement.parameters.length + statement.results.length);
}

function priceOfOperation(compute: Compute, prices: Prices): number {
  const { operation, operands, result } = compute;
  const listed = listedPrice(compute, prices.operations[operation]);
  const options = operation === "pick" ? operands.filter(({ kind }) => kind === "value").length : 0;
  if (listed !== undefined) return listed + prices.option * options;
  const { operator, inexact } = primitives[operation];
  const unlisted = inexact ? prices.inexact : prices.builtIn;
  return (operator ? 1 : unlisted) + (prices.fitting[result.type] ?? 0);
}

function listedPrice({ operands, result, fast }: Compute, price: OperationPrice | undefined): number | undefined {
  if (!price) return undefined;
  const isByConstant = isInteger(result.type) && operands.at(1)?.kind === "literal";
  const isAcrossKinds = isInteger(result.type) !== isInteger(operands[0].type);
  if (fast && price.fast !== undefined) return price.fast;
  if (isByConstant && price.byConstant !== undefined) return price.byConstant;
  if (isAcrossKinds && price.acrossKinds !== undefined) return price.acrossKinds;
  return price.types?.[result.type] ?? price.usual;
}

export function sum<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return items.reduce((total, item) => total + amount(item), 0);
}

export function largest<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return items.reduce((most, item) => Math.max(most, amount(item)), 0);
}
