/**
 * Orders the statements of a straight loop body. V8 keeps loads and stores in the order they are written, and holds
 * what they give in registers.
 *
 * A body that would hold more than fit in them finishes one store, and those that share its loads, before the next:
 *
 *     a = p.x + q.x; b = p.y + q.y; …; r.x = a; r.y = b; …   →   r.x = p.x + q.x; r.y = p.y + q.y; …
 *
 * In a body that runs several iterations, each array's loads go together, ahead of the stores, after each of which
 * V8 reads the array's address again.
 */
import { mayOverlap, type Surroundings } from "../../analysis/aliasing.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { countUses, definitionsIn } from "../../ir/definitions.ts";
import type { Body, IrFunction, Operand, Statement } from "../../ir/ir.ts";
import { orSame, rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { operandsOf } from "../../ir/walk.ts";
import type { Targets } from "../../target/targets.ts";
import { isFloat } from "../../typed/types.ts";
import type { PassContext } from "../pass.ts";

/** Ordering by stores takes quadratic time, so a longer body is only ordered by expressions. */
const MOST_STATEMENTS = 400;

/** What is used more often than this is a result in its own right, and keeps its place. */
const FEW_USES = 2;

/** For each statement, those that must come before it. */
type Dependencies = ReadonlyMap<Statement, readonly Statement[]>;

export function scheduleLoops(fn: IrFunction, { targets }: PassContext): IrFunction {
  const body = rewriteStatements(fn.body, (loop) => {
    if (loop.kind !== "for" || loop.hints.cold) return undefined;
    if (!loop.body.every(({ kind }) => ["compute", "load", "store", "get", "set"].includes(kind))) return undefined;
    const order =
      loop.body.length > MOST_STATEMENTS
        ? expressionByExpression(loop.body)
        : schedule(loop.body, loop.step, dependenciesIn(loop.body, fn), targets);
    const scheduled = orSame(order, loop.body);
    return scheduled === loop.body ? undefined : [{ ...loop, body: scheduled }];
  });
  return withBody(fn, body);
}

function schedule(body: Body, step: number, dependencies: Dependencies, targets: Targets): Body {
  const { loads, stores } = effectsOf(body);
  const arrays = new Set([...loads, ...stores]);
  const grouped = step > 1 && arrays.size <= targets.javascript.groupedArrays ? loadsFirst(body, dependencies) : body;
  if (mostAlive(grouped) <= targets.shared.registers) return grouped;
  const lean = storeByStore(body, dependencies);
  return mostAlive(lean) < mostAlive(body) - 2 ? lean : body;
}

function dependenciesIn(body: Body, fn: IrFunction): Dependencies {
  const definitions = definitionsIn(body);
  const ordered = body.filter(({ kind }) => kind !== "compute");
  return new Map(
    body.map((statement) => {
      const inputs = operandsOf(statement).flatMap((operand) => definitions.get(operand) ?? []);
      const earlier = ordered.slice(0, Math.max(0, ordered.indexOf(statement)));
      return [statement, [...inputs, ...earlier.filter((other) => conflicts(other, statement, { fn, definitions }))]];
    }),
  );
}

function conflicts(first: Statement, second: Statement, around: Surroundings): boolean {
  if ("variable" in first && "variable" in second) return first.variable === second.variable;
  if (!("access" in first && "access" in second) || (first.kind === "load" && second.kind === "load")) return false;
  return mayOverlap(around, first.access, second.access);
}

function loadsFirst(body: Body, dependencies: Dependencies): Body {
  const loads = body
    .filter((statement) => statement.kind === "load")
    .filter((load) => missing(load, new Set(), dependencies).every(({ kind }) => kind !== "store"));
  const buffers = loads.map(({ access }) => access.buffer);
  const grouped = loads.toSorted((a, b) => buffers.indexOf(a.access.buffer) - buffers.indexOf(b.access.buffer));
  const placed = new Set<Statement>();
  for (const statement of [...grouped, ...body]) place(statement, placed, dependencies);
  return [...placed];
}

/** Always takes the store that needs the fewest new loads. */
function storeByStore(body: Body, dependencies: Dependencies): Body {
  const placed = new Set<Statement>();
  const cost = (store: Statement): number =>
    missing(store, placed, dependencies).filter(({ kind }) => kind === "load").length;
  for (let stores = body.filter(({ kind }) => kind === "store"); stores.length > 0;) {
    const costs = stores.map(cost);
    place(stores[placed.size === 0 ? 0 : costs.indexOf(Math.min(...costs))], placed, dependencies);
    stores = stores.filter((store) => !placed.has(store));
  }
  for (const statement of body) place(statement, placed, dependencies);
  return [...placed];
}

/** Puts off each load, and each operation that has few uses, until it is needed. No load is put off past a store. */
function expressionByExpression(body: Body): Body {
  const [definitions, uses] = [definitionsIn(body), countUses(body)];
  const placed = new Set<Statement>();
  const loads: Statement[] = [];
  const add = (statement: Statement | undefined): void => {
    const waiting = statement ? [statement] : [];
    while (waiting.length > 0) {
      const next = waiting[waiting.length - 1];
      const needed = operandsOf(next)
        .map((operand) => definitions.get(operand))
        .find((input) => input && !placed.has(input));
      if (needed) waiting.push(needed);
      else placed.add(waiting.pop()!);
    }
  };
  for (const statement of body) {
    if (statement.kind === "store") loads.splice(0).forEach(add);
    if (statement.kind === "load") loads.push(statement);
    else if (statement.kind !== "compute" || (uses.get(statement.result) ?? 0) > FEW_USES) add(statement);
  }
  body.forEach(add);
  return [...placed];
}

function place(statement: Statement, placed: Set<Statement>, dependencies: Dependencies): void {
  for (const needed of missing(statement, placed, dependencies)) placed.add(needed);
}

/** The statement, after all that it needs and that has no place yet. */
function missing(statement: Statement, placed: ReadonlySet<Statement>, dependencies: Dependencies): Statement[] {
  const found = new Set<Statement>();
  const visit = (next: Statement): void => {
    if (placed.has(next) || found.has(next)) return;
    dependencies.get(next)?.forEach(visit);
    found.add(next);
  };
  visit(statement);
  return [...found];
}

/** The most floats of its own that the body holds at once. */
function mostAlive(body: Body): number {
  const own = definitionsIn(body);
  const alive = new Set<Operand>();
  let most = 0;
  for (const statement of body.toReversed()) {
    if ("result" in statement) alive.delete(statement.result);
    for (const operand of operandsOf(statement)) {
      if (own.has(operand) && isFloat(operand.type)) alive.add(operand);
    }
    most = Math.max(most, alive.size);
  }
  return most;
}
