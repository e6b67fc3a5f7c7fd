/**
 * Branches and inner loops in lanes. Where all lanes agree they are real branches. Where lanes part ways, each way runs
 * in turn with the others masked off, and a lane that exits waits at the end of its block or loop.
 */
import type { Body, Label, Statement, StatementOf } from "../../ir/ir.ts";
import { bodyCost } from "../../optimize/vectorize/cost.ts";
import { definitionOf, escapesOf, isLoop, type ForLoop, type Loop } from "../../optimize/vectorize/facts.ts";
import { isUniform, splitsLanes, spreadOf } from "../../optimize/vectorize/spread.ts";
import { stepText, vectorOf, type LaneScope } from "./lane-scope.ts";
import { openRange } from "./ranges.ts";
import { writeSwitch } from "./switch.ts";
import { assign, define, openLabel, scalarOf } from "./target.ts";
import {
  anyOf,
  combine,
  constantPart,
  constantVector,
  resized,
  setVector,
  snapshot,
  vectorVariable,
  type Vector,
} from "./vectors.ts";
import { int, op, plus } from "./writer.ts";

export type Control = StatementOf<"if" | "switch" | "block" | "loop" | "for" | "exit">;

/** `masked` says whether some lanes may be off. */
export type WriteBody = (body: Body, masked: boolean) => void;

/** A branch that costs more than this is skipped when no lane takes it. */
const WORTH_SKIPPING = 24;

export function writeControl(scope: LaneScope, statement: Control, masked: boolean, writeBody: WriteBody): void {
  const { code, target, lanes } = scope;
  if (statement.kind === "exit") return writeExit(scope, statement.label, masked);
  if (statement.kind === "block") return withLabel(scope, statement, () => writeBody(statement.body, masked));
  if (isLoop(statement)) {
    const write = (): void => withLabel(scope, statement, () => writeLoop(scope, statement, masked, writeBody));
    return masked ? code.when(anyOf(scope, scope.active), write) : write();
  }
  if (splitsLanes(lanes.spreads, statement)) return writeInTurn(scope, statement, masked, writeBody);
  if (statement.kind === "switch") return writeSwitch(target, statement, (body) => writeBody(body, masked));
  const [then, otherwise] = [statement.then, statement.otherwise].map((body) => () => writeBody(body, masked));
  code.when(scalarOf(target, statement.condition), then, otherwise);
}

/** Whether some lanes may have left by the end of a statement, to wait at the end of one around it. */
export function losesLanes({ lanes }: LaneScope, statement: Statement): boolean {
  return [...escapesOf([statement])].some((label) => lanes.spreads.divergent.has(label));
}

export function giveUpIf(scope: LaneScope, condition: string): void {
  scope.code.line(op("br_if", scope.giveUp, condition));
}

function writeExit(scope: LaneScope, label: Label, masked: boolean): void {
  const { code, active } = scope;
  if (label === scope.lanes.label) return giveUpIf(scope, masked ? anyOf(scope, active) : int(1));
  const waiting = scope.waiting.get(label);
  if (!waiting) return code.line(op("br", scope.target.labels.get(label)!));
  setVector(scope, waiting, logic(scope, "or", waiting, active));
  setVector(scope, active, constantVector(scope, "bool", 0));
}

function withLabel(scope: LaneScope, statement: StatementOf<"block" | "loop" | "for">, fill: () => void): void {
  const { code, active } = scope;
  const head = `block ${openLabel(scope.target, statement.label)}`;
  if (!scope.lanes.spreads.divergent.has(statement.label)) return code.nest(head, fill);
  const [entered, waiting] = [snapshot(scope, active), vectorVariable(scope, "bool", active.bytes, "waiting")];
  setVector(scope, waiting, constantVector(scope, "bool", 0));
  scope.waiting.set(statement.label, waiting);
  code.nest(head, fill);
  setVector(scope, active, losesLanes(scope, statement) ? logic(scope, "or", active, waiting) : entered);
}

function writeInTurn(
  scope: LaneScope,
  statement: StatementOf<"if" | "switch">,
  masked: boolean,
  writeBody: WriteBody,
): void {
  const { active } = scope;
  const entered = snapshot(scope, active);
  const staying: Vector[] = [];
  for (const { body, test, negated } of waysOf(scope, statement)) {
    const taken = negated ? logic(scope, "andnot", entered, test) : masked ? logic(scope, "and", entered, test) : test;
    setVector(scope, active, taken);
    if (bodyCost(body, () => 0) > WORTH_SKIPPING) scope.code.when(anyOf(scope, active), () => writeBody(body, true));
    else writeBody(body, true);
    if (body.at(-1)?.kind !== "exit") staying.push(snapshot(scope, active));
  }
  if (!losesLanes(scope, statement)) return setVector(scope, active, entered);
  const [first = constantVector(scope, "bool", 0), ...rest] = staying;
  setVector(
    scope,
    active,
    rest.reduce((a, b) => logic(scope, "or", a, b), first),
  );
}

function waysOf(
  scope: LaneScope,
  statement: StatementOf<"if" | "switch">,
): { body: Body; test: Vector; negated?: boolean }[] {
  if (statement.kind === "if") {
    const source = definitionOf(scope.target.facts, statement.condition);
    const opposite = source?.kind === "compute" && source.operation === "not" ? source.operands[0] : undefined;
    const test = resized(scope, vectorOf(scope, opposite ?? statement.condition), scope.active.bytes);
    return [
      { body: statement.then, test, negated: opposite !== undefined },
      { body: statement.otherwise, test, negated: opposite === undefined },
    ];
  }
  const index = vectorOf(scope, statement.index);
  return statement.cases.map((body, place) => ({
    body,
    test: combine(scope, "bool", [index], (part) => op("i32x4.eq", part, constantPart("i32", place))),
  }));
}

function writeLoop(scope: LaneScope, loop: Loop, masked: boolean, writeBody: WriteBody): void {
  const { code, target } = scope;
  const { spreads } = scope.lanes;
  const stopIfIdle = (): void =>
    code.line(op("br_if", target.labels.get(loop.label)!, op("i32.eqz", anyOf(scope, scope.active))));
  const lastLoss = loop.body.findLastIndex((statement) => losesLanes(scope, statement));
  const iterate = (): void => {
    if (lastLoss < 0) return writeBody(loop.body, masked || spreads.divergent.has(loop.label));
    writeBody(loop.body.slice(0, lastLoss + 1), true);
    stopIfIdle();
    writeBody(loop.body.slice(lastLoss + 1), true);
  };
  if (loop.kind === "for" && isUniform(spreads, loop.start) && isUniform(spreads, loop.end)) {
    const [start, end] = [loop.start, loop.end].map((bound) => scalarOf(target, bound));
    const range = openRange(code, define(target, loop.index, "i32", loop.index.name), start, end, loop.step);
    return range.ifLeft(1, () => range.repeat(1, iterate));
  }
  const ranges = loop.kind === "for" ? openLaneRanges(scope, loop) : undefined;
  const again = code.name("again");
  code.loop(again, () => {
    if (ranges) {
      ranges.retire();
      stopIfIdle();
    }
    iterate();
    ranges?.advance();
    code.line(op("br", again));
  });
}

/** A `for` whose bounds differ between lanes. Each lane counts down the distance that it has left. */
function openLaneRanges(
  scope: LaneScope,
  { index, start, end, step, label }: ForLoop,
): { retire(): void; advance(): void } {
  const { target, active } = scope;
  const bounds = (step > 0 ? [start, end] : [end, start]).map((bound) => vectorOf(scope, bound));
  const left = vectorVariable(scope, "u32", 4, "left");
  setVector(
    scope,
    left,
    combine(scope, "u32", bounds, (low, high) => op("i32x4.sub", op("i32x4.max_s", low, high), low)),
  );
  const indices =
    spreadOf(scope.lanes.spreads, index).kind === "varying" ? vectorVariable(scope, "i32", 4, index.name) : undefined;
  if (indices) {
    setVector(scope, indices, vectorOf(scope, start));
    scope.vectors.set(index, indices);
  } else {
    assign(target, index, scalarOf(target, start));
    scope.steps.set(index, stepText(scope, start));
  }
  return {
    retire() {
      const done = combine(scope, "bool", [left], (part) => op("i32x4.eq", part, constantPart("i32", 0)));
      const waiting = scope.waiting.get(label)!;
      setVector(scope, waiting, logic(scope, "or", waiting, logic(scope, "and", active, done)));
      setVector(scope, active, logic(scope, "andnot", active, done));
    },
    advance() {
      const stride = constantPart("i32", Math.abs(step));
      setVector(
        scope,
        left,
        combine(scope, "u32", [left], (part) => op("i32x4.sub", part, op("i32x4.min_u", part, stride))),
      );
      if (!indices) return assign(target, index, plus(scalarOf(target, index), step));
      setVector(
        scope,
        indices,
        combine(scope, "i32", [indices], (part) => op("i32x4.add", part, constantPart("i32", step))),
      );
    },
  };
}

export function logic(scope: LaneScope, instruction: "and" | "andnot" | "or", a: Vector, b: Vector): Vector {
  const masks = [a, b].map((mask) => resized(scope, mask, scope.active.bytes));
  return combine(scope, "bool", masks, (x, y) => op(`v128.${instruction}`, x, y));
}
