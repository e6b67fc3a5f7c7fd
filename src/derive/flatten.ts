/**
 * Turns a function into one straight line of values, which reverse mode can walk backwards.
 *
 *     if (c) v = a * x; else v = b;   →   v = select(c, a * x, b)
 *
 * Arithmetic is total, so both branches are computed. A load or check stays behind a test of the path that led to it.
 * Loops that end at compile time are written out, and scratch memory with known indices becomes values.
 */
import {
  literal,
  newValue,
  type Access,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Label,
  type Operand,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../ir/ir.ts";
import { mapOperands } from "../ir/walk.ts";
import { both, compute, convert, isNumber, newWriter, TRUE, writerFor, type Writer } from "./writer.ts";

/** One way through the code: when it is taken, and what the variables hold on it. */
interface Path {
  readonly taken: Operand;
  readonly contents: Map<Variable, Operand>;
}

interface Flattening {
  readonly writer: Writer;
  readonly values: Map<Operand, Operand>;
  readonly exits: Map<Label, Path[]>;
  /** Each scalar of scratch memory is a variable, by its position. */
  readonly cells: Map<IrBuffer, Map<number, Variable>>;
  /** How many more statements may be visited. Negative once the attempt has failed. */
  budget: number;
}

/** Undefined if that needs a run-time loop, a call, a run-time index into scratch memory, or more than `budget`. */
export function flatten(fn: IrFunction, budget: number): IrFunction | undefined {
  const writer = newWriter(fn.span);
  const state: Flattening = { writer, values: new Map(), exits: new Map(), cells: new Map(), budget };
  follow(state, fn.body, { taken: TRUE, contents: new Map() });
  if (state.budget < 0) return undefined;
  return { ...fn, body: writer.statements, results: fn.results.map((result) => state.values.get(result) ?? result) };
}

/** The path on which `body` runs to its end, if there is one. */
function follow(state: Flattening, body: Body, start: Path): Path | undefined {
  let path: Path | undefined = start;
  for (const statement of body) {
    if (!path || --state.budget < 0) return undefined;
    const renamed = mapOperands(statement, (operand) => state.values.get(operand) ?? operand);
    path = step(state, renamed, path);
  }
  return path;
}

function step(state: Flattening, statement: Statement, path: Path): Path | undefined {
  const writer = writerFor(state.writer, statement);
  switch (statement.kind) {
    case "compute": {
      const { operation, operands, result } = statement;
      state.values.set(result, compute(writer, operation, operands, { ...result }));
      return path;
    }
    case "declare":
    case "set":
      path.contents.set(statement.variable, statement.kind === "set" ? statement.value : statement.initial);
      return path;
    case "get":
      state.values.set(statement.result, path.contents.get(statement.variable)!);
      return path;
    case "load":
    case "store":
      return access(state, statement, path);
    case "allocate":
      return statement.extents.every((extent) => extent.kind === "literal") ? path : fail(state);
    case "check":
      if (!isNumber(statement.condition, 1)) writeOnPath(writer, path, [statement]);
      return path;
    case "if":
      return branch(state, writer, path, [statement.condition], [statement.then, statement.otherwise]);
    case "switch": {
      const tests = statement.cases.map((_, i) => compute(writer, "equal", [statement.index, literal("i32", i)]));
      return branch(state, writer, path, tests.slice(0, -1), statement.cases);
    }
    case "block":
    case "loop":
    case "for":
      return labelled(state, statement, path);
    case "exit":
      state.exits.get(statement.label)!.push(path);
      return undefined;
    case "call":
      return fail(state);
  }
}

function access(state: Flattening, statement: StatementOf<"load" | "store">, path: Path): Path | undefined {
  const writer = writerFor(state.writer, statement);
  const { buffer } = statement.access;
  if (buffer.role !== "scratch") {
    if (statement.kind === "store") return fail(state);
    state.values.set(statement.result, loadOnPath(writer, path, statement));
    return path;
  }
  const position = positionOf(statement.access);
  if (position === undefined) return fail(state);
  const cells = state.cells.get(buffer) ?? new Map<number, Variable>();
  const { type } = statement.kind === "load" ? statement.result : statement.value;
  const cell = cells.get(position) ?? { type };
  state.cells.set(buffer, cells.set(position, cell));
  if (statement.kind === "store") {
    path.contents.set(cell, buffer.scalar === "f32" ? convert(writer, statement.value, "f32") : statement.value);
  } else state.values.set(statement.result, convert(writer, path.contents.get(cell) ?? literal(type, 0), type));
  return path;
}

function positionOf({ indices, extents, stride, field }: Access): number | undefined {
  const known = (operand: Operand): number => (operand.kind === "literal" ? operand.value : NaN);
  const element = indices.reduceRight((outer, index, axis) => outer * known(extents[axis]) + known(index), 0);
  const position = element * stride + known(field);
  return Number.isNaN(position) ? undefined : position;
}

function loadOnPath(writer: Writer, path: Path, load: StatementOf<"load">): Value {
  const { span, result } = load;
  const loaded = { ...result };
  if (isNumber(path.taken, 1)) {
    writer.statements.push({ ...load, result: loaded });
    return loaded;
  }
  const variable = { type: result.type, name: result.name };
  const held = newValue(result.type, result.name);
  writer.statements.push({ kind: "declare", variable, initial: literal(result.type, 0), span });
  writeOnPath(writer, path, [
    { ...load, result: loaded },
    { kind: "set", variable, value: loaded, span },
  ]);
  writer.statements.push({ kind: "get", variable, result: held, span });
  return held;
}

function writeOnPath({ statements, span }: Writer, { taken }: Path, then: Body): void {
  if (isNumber(taken, 1)) statements.push(...then);
  else statements.push({ kind: "if", condition: taken, then, otherwise: [], span });
}

/** Runs the first of `bodies` whose test holds, or else the last. */
function branch(
  state: Flattening,
  writer: Writer,
  path: Path,
  [test, ...tests]: readonly Operand[],
  [body, ...bodies]: readonly Body[],
): Path | undefined {
  if (bodies.length === 0 || isNumber(test, 1)) return follow(state, body, path);
  if (isNumber(test, 0)) return branch(state, writer, path, tests, bodies);
  const yes = { taken: both(writer, path.taken, test), contents: new Map(path.contents) };
  const no = { taken: both(writer, path.taken, compute(writer, "not", [test])), contents: path.contents };
  const [afterYes, afterNo] = [follow(state, body, yes), branch(state, writer, no, tests, bodies)];
  if (!afterYes || !afterNo) return afterYes ?? afterNo;
  const joined = join(writer, test, afterYes, afterNo);
  return afterYes.taken === yes.taken && afterNo.taken === no.taken ? { ...joined, taken: path.taken } : joined;
}

function labelled(state: Flattening, statement: StatementOf<"block" | "loop" | "for">, start: Path): Path | undefined {
  const ends: Path[] = [];
  state.exits.set(statement.label, ends);
  const end = statement.kind === "block" ? follow(state, statement.body, start) : repeat(state, statement, start);
  if (end) ends.push(end);
  if (ends.length === 0 || state.budget < 0) return undefined;
  const writer = writerFor(state.writer, statement);
  return ends.reduceRight((later, earlier) => join(writer, earlier.taken, earlier, later));
}

function repeat(state: Flattening, loop: StatementOf<"loop" | "for">, start: Path): Path | undefined {
  let path: Path | undefined = start;
  if (loop.kind === "loop") {
    while (path && --state.budget >= 0) path = follow(state, loop.body, path);
    return undefined;
  }
  if (loop.start.kind !== "literal" || loop.end.kind !== "literal") return fail(state);
  for (let index = loop.start.value; (loop.end.value - index) * loop.step > 0; index += loop.step) {
    if (!path || --state.budget < 0) return undefined;
    state.values.set(loop.index, literal("i32", index));
    path = follow(state, loop.body, path);
  }
  return path;
}

/** `isFirst` tells the two paths apart. */
function join(writer: Writer, isFirst: Operand, first: Path, second: Path): Path {
  const { contents } = second;
  for (const [variable, value] of first.contents) {
    const options = [isFirst, value, contents.get(variable) ?? value];
    contents.set(variable, compute(writer, "select", options, newValue(value.type, variable.name)));
  }
  return { taken: compute(writer, "or", [first.taken, second.taken]), contents };
}

function fail(state: Flattening): undefined {
  state.budget = -1;
  return undefined;
}
