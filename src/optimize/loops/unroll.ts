/**
 * Writes out loops with a constant count, after which their weights, choices and offsets fold.
 *
 *     for (i of 0..3) total += w[i] * xs[x + i]   →   total += 1 * xs[x]; total += 2 * xs[x + 1]; total += 1 * xs[x + 2]
 */
import { sizeOf } from "../../analysis/cost.ts";
import { isCompound } from "../../analysis/effects.ts";
import type { For } from "../../analysis/loops.ts";
import { optimizerProblems } from "../../diagnostics/catalogue/optimize.ts";
import {
  constantTrips,
  isLoop,
  literal,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
} from "../../ir/ir.ts";
import { append, changeBodies, cloneBody, orSame, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, operandsOf } from "../../ir/walk.ts";
import type { UnrollLimits } from "../../target/shared.ts";
import { tidy } from "../cleanup/tidy.ts";
import { createBudget, type Budget, type PassContext } from "../pass.ts";

/** Each round may give literal bounds to the loops one level further in. */
const ROUNDS = 8;

interface Unroller extends PassContext {
  readonly forced: Budget;
  readonly refused: Set<For["span"]>;
}

export function unrollLoops(fn: IrFunction, context: PassContext): IrFunction {
  const { unrolling, forcedGrowth } = context.targets.shared;
  const unroller: Unroller = { ...context, forced: createBudget(forcedGrowth), refused: new Set() };
  let current = fn;
  for (let round = 0; round < ROUNDS; round++) {
    const body = unrollIn(current.body, unrolling.usual, false, unroller);
    if (body === current.body) break;
    current = tidy(withBody(current, body));
  }
  return current;
}

export function isWorthUnrolling(loop: For, limits: UnrollLimits): boolean {
  const trips = constantTrips(loop);
  if (trips === undefined) return false;
  if (trips <= 1 || loop.hints.unroll) return true;
  const { size, folds } = estimate(loop, limits);
  const limit = folds ? limits.folding : limits.other;
  return trips <= limit.trips && size <= limit.size;
}

/** `paid` says that an outer loop was unrolled, at a price that took in the loops here. */
function unrollIn(body: Body, limits: UnrollLimits, paid: boolean, unroller: Unroller): Body {
  const out: Statement[] = [];
  for (const statement of body) {
    const own = isLoop(statement) && statement.hints.cold ? unroller.targets.shared.unrolling.cold : limits;
    const trips = statement.kind === "for" ? constantTrips(statement) : undefined;
    if (statement.kind !== "for" || trips === undefined || !mayUnroll(statement, trips, own, paid, unroller)) {
      out.push(changeBodies(statement, (inner) => unrollIn(inner, own, paid, unroller)));
      continue;
    }
    const { span, label, index, start, step } = statement;
    const once = unrollIn(statement.body, own, !statement.hints.unroll && trips > 1, unroller);
    if (statement.hints.unroll && !unroller.forced.spend((trips - 1) * Math.max(1, sizeOf(once)))) {
      refuse(statement, trips, unroller);
      out.push(statement);
      continue;
    }
    const copies: Statement[] = [];
    const first = start.kind === "literal" ? start.value : 0;
    for (let trip = 0; trip < trips && copies.at(-1)?.kind !== "exit"; trip++) {
      append(copies, cloneBody(once, new Map([[index, literal("i32", first + trip * step)]])));
    }
    out.push({ kind: "block", span, label, body: copies });
    unroller.report("unrolled", span, `its ${trips} iterations are written out`);
  }
  return orSame(out, body);
}

function mayUnroll(loop: For, trips: number, limits: UnrollLimits, paid: boolean, unroller: Unroller): boolean {
  if (loop.hints.unroll) return unroller.refused.size === 0;
  if (paid || trips <= 1) return true;
  return (
    isWorthUnrolling(loop, limits) && unroller.budget.spend(Math.max(0, estimate(loop, limits).size - sizeOf(loop)))
  );
}

function refuse({ span }: For, trips: number, { refused, problems }: Unroller): void {
  if (refused.size === 0) problems.push({ entry: optimizerProblems.unrollTooLarge, span, details: { trips } });
  refused.add(span);
}

/** What a loop and those inside it would come to once unrolled and folded. Infinite if one of them cannot be. */
function estimate(outermost: For, limits: UnrollLimits): { size: number; folds: boolean } {
  const constants = new Set<Operand>();
  const isConstant = (operand: Operand): boolean => operand.kind === "literal" || constants.has(operand);
  let folds = false;

  function measure(statement: Statement, outerTrips: number): number {
    const operands = operandsOf(statement);
    const measureAll = (body: Body, trips = outerTrips): number =>
      body.reduce((sum, inner) => sum + measure(inner, trips), 0);
    if (statement.kind === "loop") return Infinity;
    if (statement.kind === "for") {
      const trips = constantTrips(statement) ?? (operands.every(isConstant) ? outerTrips : Infinity);
      if (trips > limits.folding.trips && statement !== outermost) return Infinity;
      constants.add(statement.index);
      return Math.max(1, trips) * measureAll(statement.body, trips);
    }
    const picks = statement.kind === "switch" || (statement.kind === "compute" && statement.operation === "pick");
    const inOwnArray = "access" in statement && ["table", "scratch"].includes(statement.access.buffer.role);
    if ((picks && isConstant(operands[0])) || (inOwnArray && statement.access.indices.every(isConstant))) folds = true;
    if (isCompound(statement)) {
      const arms = bodiesOf(statement).map((body) => measureAll(body));
      return operands.length > 0 && isConstant(operands[0]) ? Math.max(...arms) : arms.reduce((a, b) => a + b, 0.5);
    }
    const isTableLoad = statement.kind === "load" && statement.access.buffer.role === "table";
    if ((statement.kind === "compute" || isTableLoad) && operands.every(isConstant)) {
      constants.add(statement.result);
      return 0;
    }
    if ("variable" in statement) return 0;
    return (picks || statement.kind === "check") && isConstant(operands[0]) ? 0 : 1;
  }
  return { size: measure(outermost, 1), folds };
}
