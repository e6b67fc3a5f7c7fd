/** Decides which loops of a `@parallel` export are shared among threads: the outermost ones, if they are independent. */
import type { IrBuffer, IrFunction, Statement, StatementOf } from "../ir/ir.ts";
import { someStatement } from "../ir/walk.ts";
import { carriedBy, type Reduction } from "./carried.ts";
import { scalarCost } from "./cost.ts";
import { collisionsIn } from "./dependence.ts";
import { escapesOf, isLoop, isMemory, literalTrips, placesIn, type Facts, type ForLoop } from "./facts.ts";
import { carries, collides, leavesEarly, needsOwnMemory, passesOn, uncounted, type Obstacle } from "./obstacles.ts";
import { allocatesUnreserved, type Scratch } from "./scratch.ts";

export interface SharedLoop {
  readonly reductions: readonly Reduction[];
}

export interface Sharing {
  readonly shared: ReadonlyMap<Statement, SharedLoop>;
  /** Why iterations of an outer loop depend on each other. */
  readonly dependences: readonly Obstacle[];
  /** Why an independent loop stays on one thread all the same. */
  readonly limits: readonly Obstacle[];
}

/** A loop with a compile-time count that costs less than this is set-up, which no thread could help with. */
const SET_UP_COST = 20_000;

export function shareLoops(facts: Facts, scratch: Scratch, functions: readonly IrFunction[]): Sharing {
  const shared = new Map<Statement, SharedLoop>();
  const dependences: Obstacle[] = [];
  const limits: Obstacle[] = [];
  const setUp: Obstacle[] = [];
  for (const { statement, within } of placesIn(facts.fn.body)) {
    if (!isLoop(statement) || statement.hints.cold) continue;
    if (within.some((outer) => outer.kind === "for" || (isLoop(outer) && outer.hints.cold))) continue;
    if (statement.kind === "loop") {
      setUp.push(uncounted(statement));
      continue;
    }
    const verdict = independenceOf(facts, statement, functions);
    const isSetUp = (literalTrips(statement) ?? Infinity) * scalarCost(statement) < SET_UP_COST;
    if ("reason" in verdict) (isSetUp ? setUp : dependences).push(verdict);
    else if (someStatement(statement.body, (inner) => allocatesUnreserved(inner, scratch.reserved, functions))) {
      limits.push(needsOwnMemory(statement));
    } else if (!isSetUp) shared.set(statement, verdict);
  }
  return { shared, dependences: shared.size + limits.length + dependences.length > 0 ? dependences : setUp, limits };
}

function independenceOf(facts: Facts, loop: ForLoop, functions: readonly IrFunction[]): SharedLoop | Obstacle {
  const statements = placesIn(loop.body).map((place) => place.statement);
  const escapes = escapesOf(loop.body);
  const exit = statements.find((statement) => statement.kind === "exit" && escapes.has(statement.label));
  if (exit) return leavesEarly(exit.span);
  const [collision] = collisionsIn(facts, loop);
  if (collision) return collides(collision);
  const hidden = hiddenAccess(statements, functions);
  if (hidden) return hidden;
  const carried = carriedBy(loop.body);
  const inOrder = carried.find((variable) => variable.kind !== "reduction");
  return inOrder ? carries(inOrder) : { reductions: carried.filter((variable) => variable.kind === "reduction") };
}

/** The dependence test does not look into calls, so none may be given a shared buffer that anything writes. */
function hiddenAccess(statements: readonly Statement[], functions: readonly IrFunction[]): Obstacle | undefined {
  const own = new Set<IrBuffer>();
  const written = new Set<IrBuffer>();
  const calls: StatementOf<"call">[] = [];
  for (const statement of statements) {
    if (statement.kind === "allocate") own.add(statement.buffer);
    if (isMemory(statement) && statement.kind === "store") written.add(statement.access.buffer);
    if (statement.kind !== "call") continue;
    calls.push(statement);
    for (const buffer of statement.bufferResults) own.add(buffer);
    functions
      .find((fn) => fn.name === statement.callee)
      ?.bufferParameters.forEach(
        ({ role }, place) => role === "mutable" && written.add(statement.bufferParameters[place]),
      );
  }
  for (const call of calls) {
    const buffer = call.bufferParameters.find((passed) => written.has(passed) && !own.has(passed));
    if (buffer) return passesOn(call, buffer);
  }
  return undefined;
}
