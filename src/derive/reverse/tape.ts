/**
 * The tape: a stack of doubles in scratch memory, which holds what the backward sweep cannot compute again.
 *
 * While the sweeps are written, a push is a store to `TAPE` and a pop is a load of it. They become ordinary IR last of
 * all, with one test for room before as many pushes as can be counted there.
 *
 *     for (i of 0..n) push x   →   make room for n more;  for (i of 0..n) { tape[top] = x;  top += 1 }
 */
import { effectsOf } from "../../analysis/effects.ts";
import { Builder, copy } from "../../ir/builder.ts";
import { constantTrips, int, isLoop, literal, newValue, ZERO } from "../../ir/ir.ts";
import type { Access, Body, IrBuffer, IrFunction, IrType, Operand, Statement, Value, Variable } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { changeBodies } from "../../ir/rewrite.ts";
import { bodiesOf, buffersOf, someStatement } from "../../ir/walk.ts";
import type { Call } from "../callees.ts";
import { asExtent } from "./rooms.ts";

export const TAPE: IrBuffer = { name: "tape", scalar: "f64", role: "scratch" };
const TOP: Access = { buffer: TAPE, indices: [], extents: [], stride: 1, field: ZERO };

/** A tape that is known never to hold more than this has a fixed size, so that unrolling can turn it into variables. */
const LARGEST_FIXED = 1 << 16;
const FIRST_ROOM = 256;

interface Tape {
  readonly buffer: IrBuffer;
  readonly top: Variable;
  readonly room: Variable;
}

export function push(build: Builder, value: Operand): void {
  build.store(TOP, value);
}

export function pop(build: Builder, result: Value): Value {
  build.emit({ kind: "load", result, access: TOP });
  return result;
}

export function usesTape(statement: Statement): boolean {
  return buffersOf(statement).includes(TAPE);
}

/** Gives a function a tape of its own. One that needs none is returned as it is. */
export function withOwnTape(fn: IrFunction): IrFunction {
  if (!someStatement(fn.body, usesTape)) return fn;
  const most = mostPushes(fn.body, true);
  const isFixed = most <= LARGEST_FIXED;
  const buffer: IrBuffer = isFixed ? { ...TAPE } : { ...TAPE, grows: true };
  const room = int(isFixed ? most : FIRST_ROOM);
  const build = new Builder({ span: fn.span });
  build.emit({ kind: "allocate", buffer, extents: [room], stride: 1 });
  const tape = { buffer, top: build.declare(ZERO, "top"), room: build.declare(room, "tape.room") };
  lowerList(build, tape, fn.body, isFixed);
  return { ...fn, body: build.statements };
}

/** Makes a function take its caller's tape, and give it back. */
export function withPassedTape(fn: IrFunction): IrFunction {
  const buffer: IrBuffer = { ...TAPE, role: "mutable", grows: true };
  const given = [newValue("i32", "top"), newValue("i32", "tape.room")];
  const build = new Builder({ span: fn.span });
  const [top, room] = given.map((value) => build.declare(value, value.name));
  lowerList(build, { buffer, top, room }, fn.body, false);
  return {
    ...fn,
    parameters: [...fn.parameters, ...given],
    bufferParameters: [...fn.bufferParameters, buffer],
    results: [...fn.results, build.get(top), build.get(room)],
    bufferResults: [...fn.bufferResults, buffer],
    body: build.statements,
  };
}

/** Infinity if that is not known. `countsLoops` allows for those with a constant count. */
function mostPushes(body: Body, countsLoops: boolean): number {
  return body.reduce((total, statement) => {
    if (usesTape(statement)) return total + (statement.kind === "call" ? Infinity : Number(statement.kind === "store"));
    const inside = Math.max(0, ...bodiesOf(statement).map((inner) => mostPushes(inner, countsLoops)));
    if (inside === 0 || !isLoop(statement)) return total + inside;
    const trips = (countsLoops ? constantTrips(statement) : undefined) ?? Infinity;
    return total + (trips === 0 ? 0 : inside * trips);
  }, 0);
}

/** `hasRoom` says that room has been made for all that the list pushes. */
function lowerList(build: Builder, tape: Tape, body: Body, hasRoom: boolean): void {
  const counts = body.map((statement) => (hasRoom ? 0 : mostPushes([statement], false)));
  let reservedUntil = 0;
  body.forEach((statement, position) => {
    build.cursor = statement;
    if (position >= reservedUntil && counts[position] > 0 && counts[position] < Infinity) {
      const next = counts.indexOf(Infinity, position);
      reservedUntil = next < 0 ? body.length : next;
      const pushes = counts.slice(position, reservedUntil).reduce((a, b) => a + b);
      reserve(build, tape, literal("f64", pushes));
    }
    lowerStatement(build, tape, statement, counts[position] < Infinity || reserveForLoop(build, tape, statement));
  });
}

/** Makes room for a whole loop if it is sure to use that, and says whether it did. */
function reserveForLoop(build: Builder, tape: Tape, loop: Statement): boolean {
  if (loop.kind !== "for" || Math.abs(loop.step) !== 1 || effectsOf(loop.body).exits.size > 0) return false;
  const each = mostPushes(loop.body, false);
  if (each === Infinity || !loop.body.some((statement) => statement.kind === "store" && usesTape(statement)))
    return false;
  const [start, end] = [loop.start, loop.end].map((bound) => build.convert("f64", bound));
  reserve(build, tape, build.compute("multiply", build.compute("subtract", end, start), loop.step * each));
  return true;
}

/** `count` is a double, so that no sum wraps. */
function reserve(build: Builder, { buffer, top, room }: Tape, count: Operand): void {
  const [used, available] = [top, room].map((variable) => build.get(variable));
  const [wanted, size] = [build.compute("add", build.convert("f64", used), count), build.convert("f64", available)];
  build.branch(build.compute("greater", wanted, size), () => {
    const larger = asExtent(build, build.compute("max", wanted, build.compute("multiply", size, 2)));
    build.emit({ kind: "allocate", buffer, extents: [larger], stride: 1, keeps: used });
    build.set(room, larger);
  });
}

function lowerStatement(build: Builder, tape: Tape, statement: Statement, hasRoom: boolean): void {
  const at = (index: Operand): Access => ({
    ...TOP,
    buffer: tape.buffer,
    indices: [index],
    extents: [build.get(tape.room)],
  });
  if (!usesTape(statement)) {
    build.append(
      changeBodies(statement, (body) => build.detached(() => lowerList(build, tape, body, hasRoom)).statements),
    );
  } else if (statement.kind === "store") {
    const top = build.get(tape.top);
    build.store(at(top), build.convert("f64", statement.value));
    build.set(tape.top, build.compute("add", top, 1));
  } else if (statement.kind === "load") {
    const top = build.compute("subtract", build.get(tape.top), 1);
    build.set(tape.top, top);
    const { span, result } = statement;
    build.append(copy(span, result, fromDouble(build, build.load(at(top), "f64"), result.type)));
  } else if (statement.kind === "call") {
    passTape(build, tape, statement);
  }
}

function fromDouble(build: Builder, double: Operand, type: IrType): Operand {
  if (type === "bool") return build.compute("notEqual", double, 0);
  return build.apply(isInteger(type) ? "wrap" : "convert", [double], type);
}

function passTape(build: Builder, { buffer, top, room }: Tape, call: Call): void {
  const after = [newValue("i32", "top"), newValue("i32", "tape.room")];
  build.append({
    ...call,
    parameters: [...call.parameters, build.get(top), build.get(room)],
    bufferParameters: call.bufferParameters.map((each) => (each === TAPE ? buffer : each)),
    results: [...call.results, ...after],
    bufferResults: [...call.bufferResults, buffer],
  });
  build.set(top, after[0]);
  build.set(room, after[1]);
}
