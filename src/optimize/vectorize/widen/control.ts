/**
 * Branches and inner loops in lanes. Where all lanes agree they stay real branches. Where lanes diverge, each way runs
 * in turn with the others masked off, and a lane that exits waits at the end of its block or loop.
 */
import { timeOf } from "../../../analysis/cost.ts";
import { effectsOf, isCompound } from "../../../analysis/effects.ts";
import { isLoop, literalLike, type Body, type Label, type Loop, type Operand } from "../../../ir/ir.ts";
import type { Statement, StatementOf } from "../../../ir/ir.ts";
import { changeBodies } from "../../../ir/rewrite.ts";
import { splitsLanes, variationOf } from "../divergence.ts";
import { anyActive, laneStepOf, vectorOf, type LaneScope } from "./scope.ts";

type Control = StatementOf<"if" | "switch" | "block" | "loop" | "for" | "exit">;
type WidenBody = (body: Body, masked: boolean) => void;

export function widenControl(scope: LaneScope, statement: Control, masked: boolean, widenBody: WidenBody): void {
  const { build, lanes } = scope;
  if (statement.kind === "exit") return widenExit(scope, statement.label, masked);
  if (statement.kind === "block") {
    const { label, body } = statement;
    return rejoinAfter(scope, statement, () => build.block(label, () => widenBody(body, masked)));
  }
  if (isLoop(statement)) {
    const write = (): void => rejoinAfter(scope, statement, () => widenLoop(scope, statement, masked, widenBody));
    return masked ? build.branch(anyActive(scope), write) : write();
  }
  if (splitsLanes(lanes.divergence, statement)) return takeWaysInTurn(scope, statement, widenBody);
  build.append(changeBodies(statement, (body) => build.detached(() => widenBody(body, masked)).statements));
}

/** Whether some lanes may have left by the end of a statement, to wait at the end of one around it. */
export function losesLanes({ lanes }: LaneScope, statement: Statement): boolean {
  if (statement.kind === "exit") return lanes.divergence.divergent.has(statement.label);
  return (
    isCompound(statement) && [...effectsOf(statement).exits].some((label) => lanes.divergence.divergent.has(label))
  );
}

function widenExit(scope: LaneScope, label: Label, masked: boolean): void {
  const { build, active } = scope;
  if (label === scope.lanes.label) return masked ? build.branch(anyActive(scope), scope.giveUp) : scope.giveUp();
  const waiting = scope.waiting.get(label);
  if (!waiting) return build.exit(label);
  build.set(waiting, build.compute("or", build.get(waiting), build.get(active)));
  build.set(active, noLane(scope));
}

/** Lanes that leave a divergent block or loop early run on from its end. */
function rejoinAfter(scope: LaneScope, statement: StatementOf<"block" | "loop" | "for">, write: () => void): void {
  const { build, active } = scope;
  if (!scope.lanes.divergence.divergent.has(statement.label)) return write();
  const entered = build.get(active);
  const waiting = { ...active, name: "waiting" };
  build.emit({ kind: "declare", variable: waiting, initial: noLane(scope) });
  scope.waiting.set(statement.label, waiting);
  write();
  build.set(
    active,
    losesLanes(scope, statement) ? build.compute("or", build.get(active), build.get(waiting)) : entered,
  );
}

function takeWaysInTurn(scope: LaneScope, statement: StatementOf<"if" | "switch">, widenBody: WidenBody): void {
  const { build, active, target } = scope;
  const entered = build.get(active);
  let staying = noLane(scope);
  for (const { body, test } of waysOf(scope, statement)) {
    build.set(active, build.compute("and", entered, test));
    if (timeOf(body, target.times, () => 0) > target.worthSkipping)
      build.branch(anyActive(scope), () => widenBody(body, true));
    else widenBody(body, true);
    if (body.at(-1)?.kind !== "exit") staying = build.compute("or", staying, build.get(active));
  }
  build.set(active, losesLanes(scope, statement) ? staying : entered);
}

function waysOf(scope: LaneScope, statement: StatementOf<"if" | "switch">): { body: Body; test: Operand }[] {
  const { build } = scope;
  if (statement.kind === "switch") {
    const index = vectorOf(scope, statement.index);
    return statement.cases.map((body, place) => ({ body, test: build.compute("equal", index, place) }));
  }
  const test = vectorOf(scope, statement.condition);
  return [
    { body: statement.then, test },
    { body: statement.otherwise, test: build.compute("not", test) },
  ];
}

function widenLoop(scope: LaneScope, loop: Loop, masked: boolean, widenBody: WidenBody): void {
  const { build } = scope;
  const { divergence } = scope.lanes;
  const { label, hints } = loop;
  const lastLoss = loop.body.findLastIndex((statement) => losesLanes(scope, statement));
  const iterate = (): void => {
    if (lastLoss < 0) return widenBody(loop.body, masked || divergence.divergent.has(label));
    widenBody(loop.body.slice(0, lastLoss + 1), true);
    exitIfIdle(scope, label);
    widenBody(loop.body.slice(lastLoss + 1), true);
  };
  if (loop.kind === "for" && splitsLanes(divergence, loop)) {
    build.emit({ kind: "loop", label, hints, body: countDownEachLane(scope, loop, iterate) });
  } else build.append({ ...loop, body: build.detached(iterate).statements });
}

/** The body for a `for` whose bounds differ between lanes. Each lane counts down the distance that it has left. */
function countDownEachLane(scope: LaneScope, loop: StatementOf<"for">, iterate: () => void): Body {
  const { build, active } = scope;
  const { index, start, end, step, label } = loop;
  const [low, high] = (step > 0 ? [start, end] : [end, start]).map((bound) => vectorOf(scope, bound));
  const left = build.declare(
    build.convert("u32", build.compute("subtract", build.compute("max", low, high), low)),
    "left",
  );
  const varies = variationOf(scope.lanes.divergence, index).kind === "varying";
  const position = build.declare(varies ? vectorOf(scope, start) : start, index.name);
  if (!varies) scope.steps.set(index, laneStepOf(scope, start));
  const waiting = scope.waiting.get(label)!;

  return build.detached(() => {
    const [running, distance] = [build.get(active), build.get(left)];
    const isDone = build.compute("equal", distance, 0);
    build.set(waiting, build.compute("or", build.get(waiting), build.compute("and", running, isDone)));
    build.set(active, build.compute("andNot", running, isDone));
    exitIfIdle(scope, label);
    if (varies) scope.vectors.set(index, build.get(position));
    else build.emit({ kind: "get", result: index, variable: position });
    iterate();
    build.set(left, build.compute("subtract", distance, build.compute("min", distance, Math.abs(step))));
    build.set(position, build.compute("add", build.get(position), step));
  }).statements;
}

function exitIfIdle(scope: LaneScope, label: Label): void {
  const { build } = scope;
  build.branch(build.compute("not", anyActive(scope)), () => build.exit(label));
}

function noLane({ active }: LaneScope): Operand {
  return literalLike(active, 0);
}
