/**
 * The two sweeps of a loop, in one of two ways.
 *
 * Most loops are *replayed*. The forward sweep keeps only the variables that an iteration starts with, and the backward
 * one runs each iteration again just before it passes slopes back through it. A sum of independent items keeps nothing.
 *
 *     for (i) A   →   for (i) { push v;  A }   …   for (i, backwards) { pop v;  forward A;  backward A }
 *
 * An iteration cannot be replayed if it overwrites memory that it reads. Such a loop is *recorded*: each iteration puts
 * on the tape what it overwrites, and whatever else cannot be computed again.
 *
 *     for (i) A   →   for (i) forward A   …   for (i, backwards) backward A
 */
import { sameLayout } from "../../analysis/aliasing.ts";
import { calledFrom } from "../../analysis/calls.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { Builder, copy } from "../../ir/builder.ts";
import { FALSE, int, isLoop, isLoadOrStore, newValue, ZERO } from "../../ir/ir.ts";
import type { Body, IrBuffer, Loop, LoadOrStore, Operand, Statement, StatementOf, Variable } from "../../ir/ir.ts";
import { cloneBody } from "../../ir/rewrite.ts";
import { buffersMadeBy, buffersOf, someStatement, walk } from "../../ir/walk.ts";
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { splitExit } from "./exits.ts";
import { writtenBy } from "./overwrites.ts";
import { bufferLike, type Reversal, type Sweeps } from "./reversal.ts";
import { sliceFor, withoutUnusedValues, type Live } from "./slice.ts";
import { pop, push, usesTape } from "./tape.ts";

/** The two sweeps of one iteration. */
interface Iteration extends Sweeps {
  /** Whether the backward sweep may take the iterations in any order. */
  readonly commutes: boolean;
}

export function reverseLoop(reversal: Reversal, loop: Loop): Sweeps {
  const { iteration: body, exit } = splitExit(loop);
  const isRecorded =
    reversal.overwriting.has(loop.label) || mustCallOnce(reversal, loop) || fillsWithSums(reversal, loop);
  const iteration = isRecorded
    ? { ...reversal.sweepsOf(body, { keeps: "tape", home: loop.label }), commutes: false }
    : replay(reversal, loop, body);

  const [forward, backward] = [new Builder(loop), new Builder(loop)];
  if (loop.kind === "for" && exit.length === 0 && (iteration.commutes || Math.abs(loop.step) === 1)) {
    forward.append({ ...loop, body: iteration.forward });
    const body = iteration.backward;
    backward.append(iteration.commutes ? { ...loop, body } : turnedRound(backward, loop, body));
  } else {
    const count = countIterations(forward, loop, iteration.forward, exit);
    backward.append(backwardsByCount(backward, loop, count, iteration.backward));
  }

  // The backward sweep has buffers of its own, so that one which only the forward sweep uses can be swept away.
  const copies = new Map<IrBuffer, IrBuffer>();
  const own = (buffer: IrBuffer): IrBuffer => {
    if (!isInside(reversal, buffer, loop)) return buffer;
    if (!copies.has(buffer)) copies.set(buffer, isRecorded ? bufferLike(buffer, "scratch") : { ...buffer });
    return copies.get(buffer)!;
  };
  return { forward: forward.statements, backward: cloneBody(backward.statements, new Map(), own) };
}

function replay(reversal: Reversal, loop: Loop, body: Body): Iteration {
  const sweeps = reversal.sweepsOf(body, { keeps: "scope", home: loop.label });
  const live: Live = new Set();
  const passBack = withoutUnusedValues(sweeps.backward, live);
  const isOutside = (buffer: IrBuffer): boolean => !isInside(reversal, buffer, loop);
  const again = sliceFor(sweeps.forward, live, (statement) =>
    [...buffersMadeBy(statement), ...writtenBy(reversal.job, statement)].filter((buffer) => !isOutside(buffer)),
  );
  walk(again, (statement) => {
    // A call that fills the tape is not the function's own, and has been noted already.
    if ((statement.kind !== "load" && statement.kind !== "call") || usesTape(statement)) return;
    if (buffersOf(statement).some(isOutside)) reversal.reread.add(statement);
  });

  const outer = [...effectsOf(body).gets].filter((variable) => live.has(variable));
  const carried = outer.filter((variable) => !reversal.flags.has(variable));
  const [forward, backward] = [new Builder(loop), new Builder(loop)];
  for (const variable of carried) push(forward, forward.get(variable));
  for (const variable of outer.toReversed()) {
    const initial = carried.includes(variable) ? pop(backward, newValue(variable.type, variable.name)) : FALSE;
    backward.emit({ kind: "declare", variable, initial });
  }
  return {
    forward: [...forward.statements, ...body],
    backward: [...backward.statements, ...again, ...passBack],
    commutes: carried.length === 0 && hasIndependentSlopes(reversal, loop),
  };
}

/** For a step of 1 or −1. No bound may wrap, not even in a loop that has no iteration. */
function turnedRound(build: Builder, loop: StatementOf<"for">, body: Body): Statement {
  const { start, step } = loop;
  const end = build.compute(step > 0 ? "max" : "min", loop.end, start);
  if (start.kind === "literal" && Math.abs(start.value) < INTEGER_RANGES.i32[1]) {
    return { ...loop, start: build.compute("subtract", end, step), end: int(start.value - step), step: -step, body };
  }
  return backwardsByCount(build, loop, build.compute("multiply", build.compute("subtract", end, start), step), body);
}

function countIterations(build: Builder, loop: Loop, body: Body, exit: Body): Operand {
  const counter = build.declare(ZERO, "steps");
  const counting = build.detached(() => build.set(counter, build.compute("add", build.get(counter), 1)));
  build.append({ ...loop, body: [...body, ...counting.statements, ...exit] });
  return build.get(counter);
}

function backwardsByCount(build: Builder, loop: Loop, count: Operand, body: Body): Statement {
  const { span, label } = loop;
  const step = newValue("i32", "step");
  const { statements: head } = build.detached(() => {
    if (loop.kind !== "for") return;
    build.append(copy(span, loop.index, build.compute("add", loop.start, build.compute("multiply", step, loop.step))));
  });
  const start = build.compute("subtract", count, 1);
  return { kind: "for", span, label, index: step, start, end: int(-1), step: -1, body: [...head, ...body], hints: {} };
}

function isInside({ loopsAround }: Reversal, buffer: IrBuffer, loop: Loop): boolean {
  return loopsAround.get(buffer)?.includes(loop.label) === true;
}

/**
 * Whether the loop has a call that may not be made twice: one that prints, or one in a callee, where each level of a
 * recursion would run all those below it again.
 */
function mustCallOnce({ job, isCallee }: Reversal, loop: Loop): boolean {
  if (isCallee) return someStatement(loop.body, (statement) => statement.kind === "call" && !statement.shows);
  const prints = (statement: Statement): boolean =>
    statement.kind === "call" && !!statement.shows && !statement.shows.failure;
  return [...calledFrom(job.functions, loop.body).values()].some(({ body }) => someStatement(body, prints));
}

/**
 * Whether a loop computes each element of a buffer from sums, as a layer of a network does. The sums take no more
 * room on the tape than the buffer does, and are dear to compute again.
 */
function fillsWithSums(reversal: Reversal, loop: Loop): boolean {
  const fills = (each: Loop): boolean =>
    each.kind === "for" &&
    someStatement(each.body, (store) => store.kind === "store" && store.access.indices.includes(each.index));
  const onlySums = (each: Loop): boolean =>
    each.kind === "for" && effectsOf(each).stores.size === 0 && onlyAccumulates(reversal, each, effectsOf(each).sets);
  const isOther = (statement: Statement): boolean =>
    statement.kind === "allocate" ||
    statement.kind === "call" ||
    (isLoop(statement) && !fills(statement) && !onlySums(statement));
  const hasSums = someStatement(loop.body, (statement) => isLoop(statement) && onlySums(statement));
  return hasSums && fills(loop) && !someStatement(loop.body, isOther) && needsSums(reversal.active, loop);
}

/** Whether a sum meets anything but addition, which is all that can make the backward sweep need it. */
function needsSums(active: Reversal["active"], loop: Loop): boolean {
  return loop.body.some((statement) =>
    isLoop(statement)
      ? effectsOf(statement).stores.size > 0 && needsSums(active, statement)
      : statement.kind === "compute" && active.has(statement.result) && !isLinear(statement, active),
  );
}

function isLinear({ operation, operands }: StatementOf<"compute">, active: Reversal["active"]): boolean {
  if (operation === "multiply") return !operands.every((operand) => active.has(operand));
  if (operation === "divide") return !active.has(operands[1]);
  return ["add", "subtract", "negate", "convert", "roundToF32"].includes(operation);
}

/** Whether no iteration passes a slope to another. */
function hasIndependentSlopes(reversal: Reversal, loop: Loop): boolean {
  const { sets, stores } = effectsOf(loop);
  const variables = new Set([...sets].filter((variable) => reversal.active.has(variable)));
  const buffers = [...stores].filter((buffer) => reversal.active.has(buffer) && !isInside(reversal, buffer, loop));
  return onlyAccumulates(reversal, loop, variables) && buffers.every((buffer) => keepsApart(reversal, loop, buffer));
}

function onlyAccumulates({ accumulations }: Reversal, loop: Loop, variables: ReadonlySet<Variable>): boolean {
  const isOtherUse = (use: Statement): boolean =>
    "variable" in use && variables.has(use.variable) && !accumulations.has(use);
  return !someStatement(loop.body, isOtherUse);
}

/** Whether the iterations only add to a buffer, or each keeps to its own index in it. */
function keepsApart({ accumulations }: Reversal, loop: Loop, buffer: IrBuffer): boolean {
  const uses: Statement[] = [];
  walk(loop.body, (statement) => buffersOf(statement).includes(buffer) && uses.push(statement));
  if (uses.every((use) => accumulations.has(use))) return true;
  if (loop.kind !== "for" || !uses.every((use): use is LoadOrStore => isLoadOrStore(use))) return false;
  const [{ access: first }] = uses;
  const axis = first.indices.indexOf(loop.index);
  return axis >= 0 && uses.every(({ access }) => sameLayout(access, first) && access.indices[axis] === loop.index);
}
