/**
 * Gives each of a function's own buffers a home and a size. The home is the innermost loop that holds all its uses, or
 * the function; the size, its room, is known as that list ends, which is where the backward sweep makes its shadow.
 *
 * A buffer that is allocated more than once in its home, as a list is, only ever grows, and keeps all that it held.
 * So the backward sweep has no allocation to undo.
 *
 *     allocate t[n]   →   if (n > room) { move t to n scalars;  room = n }
 *
 * A function also gives the room of each buffer that it gives, and takes that of each parameter that it may move.
 */
import { Builder } from "../../ir/builder.ts";
import { isLoop, literal, newValue, ZERO } from "../../ir/ir.ts";
import type {
  Access,
  Body,
  IrBuffer,
  IrFunction,
  IrType,
  Label,
  Operand,
  Statement,
  StatementOf,
  Variable,
} from "../../ir/ir.ts";
import { changeBodies, cloneFunction } from "../../ir/rewrite.ts";
import { buffersMadeBy, buffersOf, placesIn } from "../../ir/walk.ts";
import { widened } from "../../typed/types.ts";
import type { Call } from "../callees.ts";
import { splitExit } from "./exits.ts";

export type Home = Label | "function";

export interface Rooms {
  readonly fn: IrFunction;
  /** For each of the function's own buffers, the loops that hold all its uses, outermost first. */
  readonly loopsAround: ReadonlyMap<IrBuffer, readonly Label[]>;
  readonly owned: ReadonlyMap<Home, readonly IrBuffer[]>;
  /** How many scalars each has, as a value at the end of its home. */
  readonly rooms: ReadonlyMap<IrBuffer, Operand>;
}

interface Measuring {
  readonly owned: ReadonlyMap<Home, readonly IrBuffer[]>;
  readonly rooms: Map<IrBuffer, Operand>;
  readonly variables: Map<IrBuffer, Variable>;
  readonly calleeWithRooms: (call: Call) => string;
}

export function measureRooms(source: IrFunction, calleeWithRooms: (call: Call) => string): Rooms {
  const fn = withGrowing(source);
  const { loopsAround } = survey(fn);
  const owned = new Map<Home, IrBuffer[]>();
  for (const [buffer, loops] of loopsAround) {
    const home = loops.at(-1) ?? "function";
    if (!owned.has(home)) owned.set(home, []);
    owned.get(home)!.push(buffer);
  }
  const state: Measuring = { owned, rooms: new Map(), variables: new Map(), calleeWithRooms };
  const build = new Builder({ span: fn.span });
  const moved = fn.bufferResults.filter((buffer) => fn.bufferParameters.includes(buffer));
  const given = moved.map((buffer) => newValue("i32", roomName(buffer)));
  moved.forEach((buffer, i) => state.variables.set(buffer, build.declare(given[i], roomName(buffer))));
  measureHome(state, build, fn.body, "function");
  const sizes = fn.bufferResults.map((buffer) => state.rooms.get(buffer) ?? build.get(state.variables.get(buffer)!));
  const signature = { parameters: [...fn.parameters, ...given], results: [...fn.results, ...sizes] };
  return { fn: { ...fn, ...signature, body: build.statements }, loopsAround, owned, rooms: state.rooms };
}

/** Goes through the first `room` scalars of buffers that are like `model`. */
export function eachScalar(
  build: Builder,
  model: IrBuffer,
  room: Operand,
  action: (at: (buffer: IrBuffer) => Access, type: IrType) => void,
  direction: "up" | "down" = "up",
): void {
  const index = newValue("i32");
  const at = (buffer: IrBuffer): Access => ({ buffer, indices: [index], extents: [room], stride: 1, field: ZERO });
  const { statements: body } = build.detached(() => action(at, widened(model.scalar)));
  const range =
    direction === "up"
      ? { start: ZERO, end: room, step: 1 }
      : { start: build.compute("subtract", room, 1), end: literal("i32", -1), step: -1 };
  build.emit({ kind: "for", label: { name: "scalars" }, index, ...range, body, hints: {} });
}

/** The `i32` for a size that was worked out in doubles. One that is too large to allocate is negative. */
export function asExtent(build: Builder, size: Operand): Operand {
  return build.apply("wrap", [build.compute("min", size, 2 ** 31)], "i32");
}

function survey(fn: IrFunction): { loopsAround: Map<IrBuffer, Label[]>; remade: Set<IrBuffer> } {
  const loopsAround = new Map<IrBuffer, Label[]>(fn.bufferResults.filter(isOwn).map((buffer) => [buffer, []]));
  const madeAtDepths = new Map<IrBuffer, number[]>();
  for (const { statement, within } of placesIn(fn.body)) {
    for (const buffer of buffersOf(statement).filter(isOwn)) {
      const loops = within.filter(isLoop).map(({ label }) => label);
      loopsAround.set(buffer, loopsAround.get(buffer)?.filter((label) => loops.includes(label)) ?? loops);
      if (buffersMadeBy(statement).includes(buffer)) {
        madeAtDepths.set(buffer, [...(madeAtDepths.get(buffer) ?? []), loops.length]);
      }
    }
  }
  const remade = [...madeAtDepths].filter(
    ([buffer, depths]) => depths.length > 1 || depths[0] > loopsAround.get(buffer)!.length,
  );
  return { loopsAround, remade: new Set(remade.map(([buffer]) => buffer)) };
}

function isOwn({ role }: IrBuffer): boolean {
  return role === "scratch" || role === "result";
}

/** Marks the buffers that are allocated again as ones that grow. */
function withGrowing(fn: IrFunction): IrFunction {
  const remade = [...survey(fn).remade].filter(({ grows }) => !grows);
  if (remade.length === 0) return fn;
  const growing = new Map(remade.map((buffer): [IrBuffer, IrBuffer] => [buffer, { ...buffer, grows: true }]));
  return cloneFunction(fn, (buffer) => growing.get(buffer) ?? buffer);
}

function measureHome(state: Measuring, build: Builder, body: Body, home: Home): void {
  const buffers = state.owned.get(home) ?? [];
  const madeHere = new Set(body.flatMap(buffersMadeBy));
  const variable = buffers.filter((buffer) => buffer.grows || !madeHere.has(buffer));
  for (const buffer of variable) {
    state.variables.set(buffer, build.declare(ZERO, roomName(buffer)));
    if (buffer.grows) build.emit({ kind: "allocate", buffer, extents: [ZERO], stride: 1 });
  }
  measureList(state, build, body);
  for (const buffer of variable) state.rooms.set(buffer, build.get(state.variables.get(buffer)!));
}

function measureList(state: Measuring, build: Builder, body: Body): void {
  for (const statement of body) build.at(statement, () => measureStatement(state, build, statement));
}

function measureStatement(state: Measuring, build: Builder, statement: Statement): void {
  if (statement.kind === "allocate" && statement.buffer.grows) return grow(state, build, statement);
  if (statement.kind === "allocate") {
    build.append(statement);
    const room = statement.extents.reduce((a, b) => build.compute("multiply", a, b));
    return setRoom(state, build, statement.buffer, build.compute("multiply", room, statement.stride));
  }
  if (statement.kind === "call" && statement.bufferResults.length > 0) return measureCall(state, build, statement);
  if (!isLoop(statement)) {
    return build.append(
      changeBodies(statement, (arm) => build.detached(() => measureList(state, build, arm)).statements),
    );
  }
  const { iteration, exit } = splitExit(statement);
  const { statements } = build.detached(() => measureHome(state, build, iteration, statement.label));
  build.append({ ...statement, body: [...statements, ...exit] });
}

function grow(state: Measuring, build: Builder, { buffer, extents, stride }: StatementOf<"allocate">): void {
  // A negative extent stands for one that is too large.
  const sizes = extents.map((extent) => build.convert("f64", build.convert("u32", extent)));
  const wanted = sizes.reduce((a, b) => build.compute("multiply", a, b), literal("f64", stride));
  const variable = state.variables.get(buffer)!;
  const room = build.get(variable);
  build.branch(build.compute("greater", wanted, build.convert("f64", room)), () => {
    const larger = asExtent(build, wanted);
    build.emit({ kind: "allocate", buffer, extents: [larger], stride: 1, keeps: room });
    build.set(variable, larger);
  });
}

function measureCall(state: Measuring, build: Builder, call: Call): void {
  const moved = call.bufferResults.filter((buffer) => call.bufferParameters.includes(buffer));
  const rooms = call.bufferResults.map((buffer) => newValue("i32", roomName(buffer)));
  build.append({
    ...call,
    callee: state.calleeWithRooms(call),
    parameters: [...call.parameters, ...moved.map((buffer) => build.get(state.variables.get(buffer)!))],
    results: [...call.results, ...rooms],
  });
  call.bufferResults.forEach((buffer, i) => setRoom(state, build, buffer, rooms[i]));
}

function setRoom({ variables, rooms }: Measuring, build: Builder, buffer: IrBuffer, room: Operand): void {
  const variable = variables.get(buffer);
  if (variable) build.set(variable, room);
  else rooms.set(buffer, room);
}

function roomName({ name }: IrBuffer): string {
  return `${name}.room`;
}
