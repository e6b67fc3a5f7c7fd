/** Runs IR inside the compiler, which is how a top-level `const` gets its value, and how tests check a pass. */
import { readScalar, writeScalar } from "../typed/layout/encoding.ts";
import { BYTES } from "../typed/types.ts";
import {
  ADDRESS_OF,
  caseFor,
  isVector,
  storedScalar,
  THREAD_COUNT,
  tooLarge,
  type Access,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Label,
  type Operand,
} from "./ir.ts";
import type { IrProgram, Statement, Value, Variable } from "./ir.ts";
import { evaluateInLanes, evaluatePrimitive } from "./primitives.ts";

export interface Outcome {
  readonly results: readonly number[];
  readonly bufferResults: readonly Numbers[];
}

/** Why a run ended early: a failed check, or more steps or nested calls than allowed. */
export class Halt extends Error {
  readonly reason: "check" | "steps" | "depth";
  readonly statement: Statement;

  constructor(reason: Halt["reason"], statement: Statement, message: string = reason) {
    super(message);
    this.reason = reason;
    this.statement = statement;
  }
}

type Numbers = Float64Array | readonly number[];

interface Machine {
  readonly functions: IrProgram["functions"];
  stepsLeft: number;
  depth: number;
}

interface Activation {
  readonly numbers: Map<Value | Variable, number>;
  readonly vectors: Map<Value | Variable, readonly number[]>;
  readonly buffers: Map<IrBuffer, Numbers>;
}

export const CALL_DEPTH_LIMIT = 500;

/** Runs a function on one thread. Each statement, and each scalar allocated, is a step. */
export function interpret(
  fn: IrFunction,
  functions: IrProgram["functions"],
  steps: number,
  numbers: readonly number[] = [],
  buffers: readonly Float64Array[] = [],
): Outcome {
  const scalars = numbers.map((number) => [number]);
  const { results, bufferResults } = invoke(fn, scalars, buffers, { functions, stepsLeft: steps, depth: 0 });
  return { results: results.flat(), bufferResults };
}

/** A scalar is a list of one number. */
function invoke(
  fn: IrFunction,
  passed: readonly (readonly number[])[],
  buffers: readonly Numbers[],
  machine: Machine,
): { results: (readonly number[])[]; bufferResults: Numbers[] } {
  const activation: Activation = {
    numbers: new Map(fn.parameters.map((parameter, i) => [parameter, passed[i]?.[0]])),
    vectors: new Map(fn.parameters.flatMap((parameter, i) => (isVector(parameter) ? [[parameter, passed[i]]] : []))),
    buffers: new Map(fn.bufferParameters.map((buffer, i) => [buffer, buffers[i]])),
  };
  run(fn.body, activation, machine);
  return {
    results: fn.results.map((result) => readLanes(result, activation)),
    bufferResults: fn.bufferResults.map((buffer) => contents(buffer, activation)),
  };
}

/** Gives the label of the `exit` that ended the body, if one did. */
function run(body: Body, activation: Activation, machine: Machine): Label | undefined {
  for (const statement of body) {
    spend(1, statement, machine);
    const exit = execute(statement, activation, machine);
    if (exit && !("body" in statement && statement.label === exit)) return exit;
  }
  return undefined;
}

function execute(statement: Statement, activation: Activation, machine: Machine): Label | undefined {
  const { numbers, buffers } = activation;
  const number = (operand: Operand): number => read(operand, activation);
  const lanes = (operand: Operand | Variable): readonly number[] => readLanes(operand, activation);
  const assign = (held: Value | Variable, values: readonly number[]): undefined =>
    void (isVector(held) ? activation.vectors.set(held, values) : numbers.set(held, values[0]));
  switch (statement.kind) {
    case "compute": {
      const { operation, operands, result } = statement;
      if (isVector(result) || operands.some(isVector)) {
        return assign(result, evaluateInLanes(operation, operands.map(lanes), operands, result));
      }
      const type = operands[operands.length - 1].type;
      return void numbers.set(result, evaluatePrimitive(operation, operands.map(number), type, result.type));
    }
    case "declare":
      return assign(statement.variable, lanes(statement.initial));
    case "get":
      return assign(statement.result, lanes(statement.variable));
    case "set":
      return assign(statement.variable, lanes(statement.value));
    case "load": {
      const { access, result } = statement;
      const [source, start] = [contents(access.buffer, activation), address(access, activation)];
      if (!access.run) return void numbers.set(result, readScalar(source, start, access.view));
      const count = number(access.run.guard) ? access.run.count : 0;
      return assign(
        result,
        Array.from({ length: result.lanes ?? 1 }, (_, lane) =>
          lane < count ? readScalar(source, start + lane, access.view) : 0,
        ),
      );
    }
    case "store": {
      const { access } = statement;
      const target = buffers.get(access.buffer) as Float64Array;
      const [values, start] = [lanes(statement.value), address(access, activation)];
      if (statement.clamps)
        return void (target[start] = evaluatePrimitive("toU8", [values[0]], statement.value.type, "i32"));
      for (let lane = 0; lane < (access.run?.count ?? 1); lane++) {
        const value = storedScalar(access) === "f32" ? Math.fround(values[lane]) : values[lane];
        writeScalar(target, start + lane, value, access.view);
      }
      return undefined;
    }
    case "allocate": {
      const size = statement.extents.reduce((product, extent) => product * number(extent), statement.stride);
      if (size >= 2 ** 31 || (statement.keeps && size < 0)) throw new Halt("check", statement, tooLarge);
      spend(size, statement, machine);
      const room = new Float64Array(size);
      if (statement.keeps)
        room.set(contents(statement.buffer, activation).slice(0, number(statement.keeps) * statement.stride));
      return void buffers.set(statement.buffer, room);
    }
    case "check":
      if (!number(statement.condition)) throw new Halt("check", statement, statement.message);
      return undefined;
    case "if":
      return run(number(statement.condition) ? statement.then : statement.otherwise, activation, machine);
    case "switch":
      return run(caseFor(statement, number(statement.index)), activation, machine);
    case "block":
      return run(statement.body, activation, machine);
    case "loop":
      for (;;) {
        spend(1, statement, machine);
        const exit = run(statement.body, activation, machine);
        if (exit) return exit;
      }
    case "for":
      for (let i = number(statement.start); (number(statement.end) - i) * statement.step > 0; i += statement.step) {
        spend(1, statement, machine);
        numbers.set(statement.index, i);
        const exit = run(statement.body, activation, machine);
        if (exit) return exit;
      }
      return undefined;
    case "exit":
      return statement.label;
    case "call": {
      if (statement.shows) return undefined;
      // Each buffer is a memory of its own here, and starts at address 0.
      if (statement.callee === ADDRESS_OF) return void numbers.set(statement.results[0], 0);
      if (statement.callee === THREAD_COUNT) return void numbers.set(statement.results[0], 1);
      if (++machine.depth > CALL_DEPTH_LIMIT) throw new Halt("depth", statement);
      const passed = statement.bufferParameters.map((buffer) => contents(buffer, activation));
      const outcome = invoke(
        machine.functions.get(statement.callee)!,
        statement.parameters.map(lanes),
        passed,
        machine,
      );
      machine.depth--;
      statement.results.forEach((result, i) => assign(result, outcome.results[i]));
      statement.bufferResults.forEach((buffer, i) => buffers.set(buffer, outcome.bufferResults[i]));
      return undefined;
    }
  }
}

function spend(steps: number, statement: Statement, machine: Machine): void {
  machine.stepsLeft -= steps;
  if (machine.stepsLeft < 0) throw new Halt("steps", statement);
}

function read(operand: Operand, activation: Activation): number {
  return operand.kind === "literal" ? operand.value : activation.numbers.get(operand)!;
}

function readLanes(held: Operand | Variable, { numbers, vectors }: Activation): readonly number[] {
  if ("value" in held) return Array<number>(held.lanes ?? 1).fill(held.value);
  return isVector(held) ? vectors.get(held)! : [numbers.get(held)!];
}

/** The buffer of an absent optional is never allocated. */
function contents(buffer: IrBuffer, activation: Activation): Numbers {
  return buffer.data ?? activation.buffers.get(buffer) ?? [];
}

function address({ buffer, indices, extents, stride, field, run, view }: Access, activation: Activation): number {
  const offset = run ? read(run.offset, activation) : 0;
  if (run?.isAddressed) return (read(indices[0], activation) + offset) / BYTES[view ?? buffer.scalar];
  const element = indices.reduceRight(
    (outer, index, axis) => outer * read(extents[axis], activation) + read(index, activation),
    0,
  );
  return element * stride + read(field, activation) + offset;
}
