/**
 * Splits each vector into ones that fill a register exactly. Lanes that are left over in the last hold anything.
 *
 *     c: f32x8 = add(a, b)   →   c0: f32x4 = add(a0, b0); c1: f32x4 = add(a1, b1)
 *
 * A mask takes the size of lane of the numbers that it came from, and is shuffled where it meets another size.
 */
import { Builder, named } from "../../ir/builder.ts";
import type { Compute } from "../../ir/definitions.ts";
import {
  isVector,
  literal,
  literalLike,
  picksIn,
  typeOf,
  valueLike,
  type Access,
  type Body,
  type IrFunction,
} from "../../ir/ir.ts";
import type { Operand, Statement, StatementOf, Typed, Value, Variable } from "../../ir/ir.ts";
import { isShift, type PrimitiveName } from "../../ir/primitives.ts";
import { changeBodies } from "../../ir/rewrite.ts";
import { mapOperands, operandsOf, resultsOf, someStatement } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";
import { laneBytes, lanesUpTo } from "./registers.ts";
import { arrange, type LaneBytes } from "./shuffles.ts";

interface Splitter {
  readonly build: Builder;
  readonly registerBytes: number;
  readonly registers: Map<Operand, readonly Operand[]>;
  readonly variables: Map<Variable, readonly Variable[]>;
  /** Scalars that came out of vectors. */
  readonly scalars: Map<Operand, Operand>;
  /** Splats and shuffles of masks, which are made where they are used, in the size that is wanted there. */
  readonly deferred: Map<Operand, Compute>;
}

/** These move numbers between lanes, but not between registers. A `swizzle` is made only of one register. */
const WITHIN_REGISTERS: readonly PrimitiveName[] = ["reinterpret", "dotPairs", "addPairs", "swizzle"];

export function splitVectors(fn: IrFunction, { targets }: PassContext): IrFunction {
  if (!someStatement(fn.body, hasVector) && ![...fn.parameters, ...fn.results].some(isVector)) return fn;
  const splitter: Splitter = {
    build: new Builder({ span: fn.span }),
    registerBytes: targets.webassembly.vectorBytes,
    registers: new Map(),
    variables: new Map(),
    scalars: new Map(),
    deferred: new Map(),
  };
  const { build, scalars } = splitter;
  const parameters = fn.parameters.flatMap((parameter) => received(splitter, parameter));
  build.appendAll(splitBody(splitter, fn.body));
  const results = fn.results.flatMap((result) => passed(splitter, scalars.get(result) ?? result));
  return { ...fn, parameters, body: build.statements, results };
}

/** What stands for an operand that crosses a call. A mask does so in lanes of the usual size. */
function passed(splitter: Splitter, operand: Operand): readonly Operand[] {
  return isVector(operand) ? registersOf(splitter, operand, laneBytes(operand)) : [operand];
}

function received(splitter: Splitter, value: Value): Value[] {
  if (!isVector(value)) return [value];
  const type = registerType(splitter, value);
  const registers = inGroups(lanesUpTo(value.lanes ?? 1), type).map(() => valueLike(type));
  define(splitter, value, registers);
  return registers;
}

function hasVector(statement: Statement): boolean {
  return resultsOf(statement).some(isVector) || operandsOf(statement).some(isVector);
}

function splitBody(splitter: Splitter, body: Body): Body {
  const { build, scalars } = splitter;
  return build.detached(() => {
    for (const old of body) {
      const isStale = operandsOf(old).some((operand) => scalars.has(operand));
      const statement = isStale ? mapOperands(old, (operand) => scalars.get(operand) ?? operand) : old;
      if (hasVector(statement)) build.at({ span: statement.span }, () => splitStatement(splitter, statement));
      else build.append(changeBodies(statement, (inner) => splitBody(splitter, inner)));
    }
  }).statements;
}

function splitStatement(splitter: Splitter, statement: Statement): void {
  const { build, variables } = splitter;
  switch (statement.kind) {
    case "compute":
      return splitCompute(splitter, statement);
    case "declare": {
      const { variable, initial } = statement;
      const registers = registersOf(splitter, initial, bytesOfVariable(variable));
      return void variables.set(
        variable,
        registers.map((register) => build.declare(register, variable.name)),
      );
    }
    case "get":
      return define(
        splitter,
        statement.result,
        variables.get(statement.variable)!.map((part) => build.get(part)),
      );
    case "set": {
      const registers = registersOf(splitter, statement.value, bytesOfVariable(statement.variable));
      return variables.get(statement.variable)!.forEach((part, place) => build.set(part, registers[place]));
    }
    case "load": {
      const type = registerType(splitter, statement.result);
      return define(
        splitter,
        statement.result,
        runsOf(splitter, statement, type).map((run) => build.load(run, type)),
      );
    }
    case "store": {
      const registers = registersOf(splitter, statement.value);
      return runsOf(splitter, statement, registers[0]).forEach((run, place) => build.store(run, registers[place]));
    }
    case "call": {
      const parameters = statement.parameters.flatMap((operand) => passed(splitter, operand));
      const results = statement.results.flatMap((result) => received(splitter, result));
      return build.append({ ...statement, parameters, results });
    }
    default:
      throw new Error(`\`${statement.kind}\` takes no vector`);
  }
}

function bytesOfVariable(variable: Variable): number {
  return variable.maskBytes ?? laneBytes(variable);
}

function runsOf({ build }: Splitter, { access }: StatementOf<"load" | "store">, { lanes = 1 }: Typed): Access[] {
  const run = access.run!;
  return lanesUpTo(Math.ceil(run.count / lanes)).map((place) => {
    const offset = build.compute("add", run.offset, place * lanes);
    return { ...access, run: { ...run, offset, count: Math.min(lanes, run.count - place * lanes) } };
  });
}

function splitCompute(splitter: Splitter, statement: Compute): void {
  const { build, scalars } = splitter;
  const { operation, operands, result } = statement;
  const [a, b] = operands;
  if (operation === "splat" || operation === "shuffle") {
    if (result.type === "bool") return void splitter.deferred.set(result, statement);
    return define(splitter, result, assemble(splitter, statement, laneBytes(result)));
  }
  if (operation === "vector") return define(splitter, result, assemble(splitter, statement, laneBytes(result)));
  if (operation === "any") return void scalars.set(result, anyLane(splitter, a));
  if (operation === "bitmask") return void scalars.set(result, bitmask(splitter, a));
  if (operation === "lane" && b.kind === "literal") {
    const { register, byte, bytes } = bytesOfLanes(splitter, a)[b.value];
    return void scalars.set(result, named(build.lane(register, byte / bytes), result.name));
  }
  if (operation === "pack") {
    const type = registerType(splitter, result);
    const packed = inGroups(registersOf(splitter, a), { type: "i32", lanes: 2 }).map(([low, high = low]) =>
      build.applyAs("pack", [low, high], type),
    );
    return define(splitter, result, packed);
  }
  if (WITHIN_REGISTERS.includes(operation)) {
    const columns = operands.map((operand) => registersOf(splitter, operand));
    const type = registerType(splitter, result);
    return define(
      splitter,
      result,
      columns[0].map((_, place) =>
        build.applyAs(
          operation,
          columns.map((column) => column[place]),
          type,
        ),
      ),
    );
  }
  const changesSize = operation === "convert" && laneBytes(a) !== laneBytes(result);
  define(splitter, result, changesSize ? convertSize(splitter, a, result) : inEachRegister(splitter, statement));
}

function inEachRegister(splitter: Splitter, statement: Compute): Operand[] {
  const { operation, operands } = statement;
  const numbers = operands.find((operand) => operand.type !== "bool");
  const bytes = numbers ? laneBytes(numbers) : maskBytesFor(splitter, operands);
  const columns = operands.map((operand, position) => {
    if (!isVector(operand)) return undefined;
    const isImmediate =
      operand.kind === "literal" &&
      ((isShift(operation) && position === 1) ||
        (operation === "select" && (Object.is(operand.value, 0) || Number.isNaN(operand.value))));
    return registersOf(splitter, operand, bytes, isImmediate);
  });
  return columns[0]!.map((_, place) =>
    splitter.build.repeat(
      statement,
      operands.map((operand, position) => columns[position]?.[place] ?? operand),
    ),
  );
}

/** The size in which to combine masks: the one that needs the fewest shuffles. */
function maskBytesFor({ registers, registerBytes }: Splitter, masks: readonly Operand[]): number {
  const sizes = masks.flatMap((mask) => registers.get(mask)?.[0].lanes ?? []).map((lanes) => registerBytes / lanes);
  const fillingOneRegister = registerBytes / 2 ** Math.ceil(Math.log2(masks[0].lanes ?? 1));
  if (new Set(sizes).size === 1) return sizes[0];
  return Math.max(fillingOneRegister, laneBytes(masks[0]));
}

/** Instructions convert only the low lanes of the side that has more. */
function convertSize(splitter: Splitter, from: Operand, to: Value): Operand[] {
  const { build } = splitter;
  const type = registerType(splitter, to);
  const convert = (register: Operand): Operand => build.applyAs("convertLow", [register], type);
  if (laneBytes(to) > laneBytes(from)) {
    return inGroups(bytesOfLanes(splitter, from), type).map((places) =>
      convert(arrange(build, places, registerType(splitter, from), splitter.registerBytes)),
    );
  }
  const [converted, bytes] = [registersOf(splitter, from).map(convert), laneBytes(to)];
  const each = splitter.registerBytes / laneBytes(from);
  const places = lanesUpTo(to.lanes ?? 1).map((lane) => ({
    register: converted[Math.floor(lane / each)],
    byte: (lane % each) * bytes,
    bytes,
  }));
  return inGroups(places, type).map((group) => arrange(build, group, type, splitter.registerBytes));
}

function anyLane(splitter: Splitter, mask: Operand): Operand {
  const { build, registerBytes } = splitter;
  const places = bytesOfLanes(splitter, mask);
  const { lanes = 1 } = places[0].register;
  // Lanes that are left over must not count, so real ones are repeated in them.
  const padded = lanesUpTo(Math.ceil(places.length / lanes) * lanes).map((lane) => places[lane % places.length]);
  const type = typeOf(places[0].register);
  const registers = inGroups(padded, type).map((group) => arrange(build, group, type, registerBytes));
  return build.anyLane(registers.reduce((a, b) => build.compute("or", a, b)));
}

function bitmask(splitter: Splitter, mask: Operand): Operand {
  const { build } = splitter;
  const bits = registersOf(splitter, mask).map((register, place) =>
    build.compute("shiftLeft", build.applyAs("bitmask", [register], { type: "i32" }), place * (register.lanes ?? 1)),
  );
  return build.compute(
    "and",
    bits.reduce((a, b) => build.compute("or", a, b)),
    2 ** (mask.lanes ?? 1) - 1,
  );
}

/** The registers of a `splat`, `vector` or `shuffle`. */
function assemble(splitter: Splitter, { operation, operands, result }: Compute, bytes: number): Operand[] {
  const { build } = splitter;
  const type = registerType(splitter, result, bytes);
  if (operation === "shuffle") {
    const all = operands.filter(isVector).flatMap((vector) => bytesOfLanes(splitter, vector));
    const picked = picksIn(operands).map((pick) => all[pick]);
    return inGroups(picked, type).map((places) => arrange(build, places, type, splitter.registerBytes));
  }
  if (operation === "splat") {
    const register = build.applyAs("splat", operands, type);
    return inGroups(lanesUpTo(result.lanes ?? 1), type).map(() => register);
  }
  return inGroups(operands, type).map((scalars) =>
    build.applyAs(
      "vector",
      lanesUpTo(type.lanes ?? 1).map((lane) => scalars[lane % scalars.length]),
      type,
    ),
  );
}

/** A constant becomes a value, which can be shared and hoisted, unless the instruction takes it as it is. */
function registersOf(
  splitter: Splitter,
  vector: Operand,
  wantedBytes?: number,
  isImmediate = false,
): readonly Operand[] {
  const { build, registerBytes } = splitter;
  const held = splitter.registers.get(vector);
  const bytes = wantedBytes ?? (held ? registerBytes / (held[0].lanes ?? 1) : maskOrNumberBytes(splitter, vector));
  const type = registerType(splitter, vector, bytes);
  if (held && held[0].lanes === type.lanes) return held;
  if (held)
    return inGroups(bytesOfLanes(splitter, vector), type).map((places) => arrange(build, places, type, registerBytes));
  if (vector.kind === "value") return assemble(splitter, splitter.deferred.get(vector)!, bytes);
  const scalars = lanesUpTo(type.lanes ?? 1).map(() => literal(vector.type, vector.value));
  const register =
    isImmediate || vector.type === "bool" ? literalLike(type, vector.value) : build.applyAs("vector", scalars, type);
  return inGroups(lanesUpTo(vector.lanes ?? 1), type).map(() => register);
}

function maskOrNumberBytes(splitter: Splitter, vector: Operand): number {
  return vector.type === "bool" ? maskBytesFor(splitter, [vector]) : laneBytes(vector);
}

/** Where each lane of a vector is. */
function bytesOfLanes(splitter: Splitter, vector: Operand): LaneBytes[] {
  const registers = registersOf(splitter, vector);
  const { lanes = 1 } = registers[0];
  const bytes = splitter.registerBytes / lanes;
  return lanesUpTo(vector.lanes ?? 1).map((lane) => ({
    register: registers[Math.floor(lane / lanes)],
    byte: (lane % lanes) * bytes,
    bytes,
  }));
}

function define(splitter: Splitter, result: Value, registers: readonly Operand[]): void {
  splitter.registers.set(
    result,
    registers.map((register) => named(register, result.name)),
  );
}

function registerType({ registerBytes }: Splitter, typed: Typed, bytes = laneBytes(typed)): Typed {
  return { ...typeOf(typed), lanes: registerBytes / bytes };
}

/** As many items to a group as a register of that type has lanes. */
function inGroups<Item>(items: readonly Item[], { lanes = 1 }: Typed): Item[][] {
  return lanesUpTo(Math.ceil(items.length / lanes)).map((group) => items.slice(group * lanes, (group + 1) * lanes));
}
