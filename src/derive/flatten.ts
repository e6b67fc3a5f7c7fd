/**
 * Turns a function into one straight line of values, which reverse mode can walk backwards.
 *
 *     if (c) v = a * x; else v = b;   →   v = select(c, a * x, b)
 *
 * Arithmetic is total, so both branches are computed. A load or check stays behind a test of the path that led to it.
 * Loops that end at compile time are written out, and scratch memory with known indices becomes values.
 */
import { constantPosition } from "../analysis/aliasing.ts";
import { Builder, named } from "../ir/builder.ts";
import {
  literal,
  storedScalar,
  TRUE,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Label,
  type Operand,
  type Statement,
  type StatementOf,
  type Variable,
} from "../ir/ir.ts";
import { mapOperands } from "../ir/walk.ts";
import { BYTES } from "../typed/types.ts";
import { isNumber } from "./arithmetic.ts";

/** One way through the code: when it is taken, and what the variables hold on it. */
interface Path {
  readonly taken: Operand;
  readonly contents: Map<Variable, Operand>;
}

interface Flattening {
  readonly build: Builder;
  readonly values: Map<Operand, Operand>;
  readonly exits: Map<Label, Path[]>;
  /** Each scalar of scratch memory is a variable, by its position. */
  readonly cells: Map<IrBuffer, Map<number, Variable>>;
  /** How many more statements may be visited. Negative once the attempt has failed. */
  budget: number;
}

/** Undefined if that needs a run-time loop, a call, a run-time index into scratch memory, or more than `budget`. */
export function flatten(fn: IrFunction, budget: number): IrFunction | undefined {
  const build = new Builder({ span: fn.span });
  const state: Flattening = { build, values: new Map(), exits: new Map(), cells: new Map(), budget };
  follow(state, fn.body, { taken: TRUE, contents: new Map() });
  if (state.budget < 0) return undefined;
  return { ...fn, body: build.statements, results: fn.results.map((result) => state.values.get(result) ?? result) };
}

/** The path on which `body` runs to its end, if there is one. */
function follow(state: Flattening, body: Body, start: Path): Path | undefined {
  let path: Path | undefined = start;
  for (const statement of body) {
    if (!path || --state.budget < 0) return undefined;
    const renamed = mapOperands(statement, (operand) => state.values.get(operand) ?? operand);
    const before: Path = path;
    path = state.build.at(statement, () => step(state, renamed, before));
  }
  return path;
}

function step(state: Flattening, statement: Statement, path: Path): Path | undefined {
  const { build } = state;
  switch (statement.kind) {
    case "compute": {
      const { operation, operands, result } = statement;
      state.values.set(result, named(build.apply(operation, operands, result.type), result.name));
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
      if (!isNumber(statement.condition, 1)) build.branch(path.taken, () => build.append(statement));
      return path;
    case "if":
      return branch(state, build, path, [statement.condition], [statement.then, statement.otherwise]);
    case "switch": {
      const tests = statement.cases.map((_, i) => build.compute("equal", statement.index, literal("i32", i)));
      return branch(state, build, path, tests.slice(0, -1), statement.cases);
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
  const { build } = state;
  const { buffer } = statement.access;
  if (buffer.role !== "scratch") {
    if (statement.kind === "store") return fail(state);
    state.values.set(statement.result, loadOnPath(build, path, statement));
    return path;
  }
  const scalar = storedScalar(statement.access);
  const position = (constantPosition(statement.access) ?? NaN) * BYTES[scalar];
  if (Number.isNaN(position)) return fail(state);
  const cells = state.cells.get(buffer) ?? new Map<number, Variable>();
  const { type } = statement.kind === "load" ? statement.result : statement.value;
  const cell = cells.get(position) ?? { type };
  state.cells.set(buffer, cells.set(position, cell));
  if (statement.kind === "store") {
    path.contents.set(cell, scalar === "f32" ? build.convert("f32", statement.value) : statement.value);
  } else state.values.set(statement.result, build.convert(type, path.contents.get(cell) ?? literal(type, 0)));
  return path;
}

function loadOnPath(build: Builder, { taken }: Path, { access, result }: StatementOf<"load">): Operand {
  const load = (): Operand => named(build.load(access, result.type), result.name);
  if (isNumber(taken, 1)) return load();
  const variable = build.declare(literal(result.type, 0), result.name);
  build.branch(taken, () => build.set(variable, load()));
  return build.get(variable);
}

/** Runs the first of `bodies` whose test holds, or else the last. */
function branch(
  state: Flattening,
  build: Builder,
  path: Path,
  [test, ...tests]: readonly Operand[],
  [body, ...bodies]: readonly Body[],
): Path | undefined {
  if (bodies.length === 0 || isNumber(test, 1)) return follow(state, body, path);
  if (isNumber(test, 0)) return branch(state, build, path, tests, bodies);
  const yes = { taken: build.compute("and", path.taken, test), contents: new Map(path.contents) };
  const no = { taken: build.compute("and", path.taken, build.compute("not", test)), contents: path.contents };
  const [afterYes, afterNo] = [follow(state, body, yes), branch(state, build, no, tests, bodies)];
  if (!afterYes || !afterNo) return afterYes ?? afterNo;
  const joined = join(build, test, afterYes, afterNo);
  return afterYes.taken === yes.taken && afterNo.taken === no.taken ? { ...joined, taken: path.taken } : joined;
}

function labelled(state: Flattening, statement: StatementOf<"block" | "loop" | "for">, start: Path): Path | undefined {
  const ends: Path[] = [];
  state.exits.set(statement.label, ends);
  const end = statement.kind === "block" ? follow(state, statement.body, start) : repeat(state, statement, start);
  if (end) ends.push(end);
  if (ends.length === 0 || state.budget < 0) return undefined;
  const { build } = state;
  return ends.reduceRight((later, earlier) => join(build, earlier.taken, earlier, later));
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
function join(build: Builder, isFirst: Operand, first: Path, second: Path): Path {
  const { contents } = second;
  for (const [variable, value] of first.contents) {
    const options = [isFirst, value, contents.get(variable) ?? value];
    contents.set(variable, named(build.apply("select", options), variable.name));
  }
  return { taken: build.compute("or", first.taken, second.taken), contents };
}

function fail(state: Flattening): undefined {
  state.budget = -1;
  return undefined;
}
