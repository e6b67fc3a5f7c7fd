/**
 * Estimates, as a formula of an export's arguments, how much work a call does and how much of it WebAssembly saves.
 * The dispatcher evaluates that before each call. Only speed depends on it, never a result.
 */
import { effectsOf } from "../../../analysis/effects.ts";
import { iterationTime, LOOP_OVERHEAD, priceOf } from "../../../analysis/cost.ts";
import { BYTES } from "../../../typed/types.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import {
  isLoop,
  isLoadOrStore,
  type Body,
  type Loop,
  type LoadOrStore,
  type Operand,
  type Statement,
} from "../../../ir/ir.ts";
import { add, make, multiply, subtract, type Estimate } from "../../../ir/estimate.ts";
import { bodiesOf, someStatement } from "../../../ir/walk.ts";
import { isImported } from "../../webassembly/expand-vectors.ts";
import { hasPolynomial } from "../../webassembly/fast-math.ts";
import { isCold, type FunctionFacts } from "../facts.ts";
import { timeInCallees, type Plans } from "../plan.ts";
import { tripsOfLoop, valueOf, type Arguments } from "./trips.ts";

export interface Estimated {
  readonly facts: FunctionFacts;
  readonly plans: Plans;
}

/** How many operations back an index is followed. */
const INDIRECTION_DEPTH = 4;

interface Context extends Estimated, Arguments {
  readonly target: WebAssemblyTarget;
  readonly functions: readonly Estimated[];
  /** Whether to count what is saved, or all that is done. */
  readonly saved: boolean;
}

/** `functions` has the export first. Both estimates are in the units of the cost model. */
export function estimate(
  functions: readonly Estimated[],
  target: WebAssemblyTarget,
): { gain: Estimate; work: Estimate } {
  const [gain, work] = [true, false].map((saved) =>
    bodyTotal({ ...functions[0], target, functions, saved }, functions[0].facts.fn.body),
  );
  return { gain, work };
}

function bodyTotal(
  context: Context,
  body: Body,
  share = context.saved ? context.target.savings.scalarShare : 1,
): Estimate {
  const guard = body.findIndex((statement) => statement.kind === "if" && bodiesOf(statement).some(endsInExit));
  const test = body[guard];
  if (test?.kind !== "if" || !someStatement(body.slice(guard + 1), isLoop)) {
    return body.map((statement) => statementTotal(context, statement, share)).reduce(add, 0);
  }
  // What follows an early return is part of the branch that does not take it.
  const [then, otherwise] = bodiesOf(test).map((branch) =>
    endsInExit(branch) ? branch : [...branch, ...body.slice(guard + 1)],
  );
  return add(
    bodyTotal(context, body.slice(0, guard), share),
    statementTotal(context, { ...test, then, otherwise }, share),
  );
}

function endsInExit(body: Body): boolean {
  return body.at(-1)?.kind === "exit";
}

function statementTotal(context: Context, statement: Statement, share: number): Estimate {
  if (isLoop(statement))
    return (statement.hints.cold ?? statement.hints.leftover) ? 0 : loopTotal(context, statement, share);
  if (context.saved && statement.kind === "compute" && isImported(statement))
    return -context.target.savings.mathCallLoss;
  if (context.saved && statement.kind === "compute" && hasPolynomial(statement)) {
    const { times } = context.target;
    return times.inexact - (1 - share) * priceOf(statement, times);
  }
  if (context.saved && statement.kind === "compute" && statement.result.type === "f32") {
    return share * priceOf(statement, context.target.times) + context.target.savings.rounding;
  }
  if (context.saved && share === context.target.savings.scalarShare && isLoadOrStore(statement))
    return (
      share * priceOf(statement, context.target.times) -
      waitsOf(context, statement) * context.target.savings.indirection
    );
  if (context.saved && statement.kind === "allocate" && statement.buffer.role === "result") {
    const extents = statement.extents.map((extent) => valueOf(context, extent) ?? 0);
    return multiply(
      extents.reduce(multiply, statement.stride),
      -context.target.savings.resultByte * BYTES[statement.buffer.scalar],
    );
  }
  if (statement.kind === "call") {
    const callee = context.functions.find(({ facts }) => facts.fn.name === statement.callee);
    if (!callee) return 0;
    const passed = new Map(
      callee.facts.fn.parameters.map((value, place) => [value, valueOf(context, statement.parameters[place])]),
    );
    const functions = context.functions.filter((other) => other !== callee);
    return bodyTotal({ ...context, ...callee, functions, passed }, callee.facts.fn.body, share);
  }
  const branches = bodiesOf(statement).filter((branch) => statement.kind === "block" || !isCold(branch));
  const totals = branches.map((branch) => bodyTotal(context, branch, share));
  const decided = statement.kind === "if" && totals.length === 2 && totals.some((total) => typeof total !== "number");
  const condition =
    decided && context.facts.isKnownOnEntry(statement.condition) ? valueOf(context, statement.condition) : undefined;
  if (condition !== undefined) return make("select", condition, ...totals);
  return add(
    share * priceOf(statement, context.target.times),
    multiply(1 / (totals.length || 1), totals.reduce(add, 0)),
  );
}

function loopTotal(context: Context, loop: Loop, outerShare: number, range = loop): Estimate {
  const stripped = loop.hints.strips && loop.body.find(isLoop);
  if (stripped) return loopTotal(context, stripped, outerShare, loop);
  if (context.saved && onlyMoves(context, loop)) return 0;
  const plan = context.plans.get(loop);
  const decides =
    plan && plan.kind !== "scalar" && outerShare === (context.saved ? context.target.savings.scalarShare : 1);
  const left = decides
    ? plan.cost / (iterationTime(loop, context.target.times) + timeInCallees(context.facts, loop, context.target))
    : 1;
  const share = !decides ? outerShare : context.saved ? 1 + context.target.savings.scalarShare - left : left;
  const iteration = add(share * LOOP_OVERHEAD, bodyTotal(context, loop.body, share));
  // The iterations that are left over when the lanes are full run no faster.
  const scalarTail = decides && context.saved && plan.kind === "lanes" ? plan.lanes.fewest - 1 : 0;
  const count = tripsOfLoop(context, loop, range);
  // Every `while` has an exit, which is no sign of a search.
  if (loop.kind === "loop") return multiply(atLeastZero(context, count), iteration);
  const trips = atLeastZero(context, subtract(count, scalarTail));
  return multiply(
    trips,
    multiply(
      context.saved && effectsOf(loop.body).exits.size > 0 ? context.target.savings.earlyExitShare : 1,
      iteration,
    ),
  );
}

function atLeastZero({ facts }: Context, count: Estimate): Estimate {
  const isExtent = facts.fn.extents.some((extent) => extent === count);
  return isExtent ? count : make("max", count, 0);
}

/** How often an access waits for its address: once if that was loaded, and twice if it is also carried round. */
function waitsOf({ facts }: Context, { access }: LoadOrStore): number {
  const sourcesOf = (operand: Operand, depth: number): (string | undefined)[] => {
    const source = facts.definitions.get(operand);
    if (source?.kind !== "compute") return [source?.kind];
    return depth > 0 ? source.operands.flatMap((part) => sourcesOf(part, depth - 1)) : [];
  };
  const sources = sourcesOf(access.indices[0], INDIRECTION_DEPTH);
  return sources.includes("load") ? (sources.includes("get") ? 2 : 1) : 0;
}

/** A plain copy or fill is one call of `set` or `fill` in TypeScript, which lanes cannot beat. */
function onlyMoves({ plans }: Context, loop: Loop): boolean {
  const plan = plans.get(loop);
  return (
    plan?.kind === "lanes" &&
    loop.body.every((statement) => isLoadOrStore(statement) && plan.lanes.groups.get(statement)?.step === 1)
  );
}
