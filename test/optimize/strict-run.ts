/** Runs IR and holds it to its promises: every access is in range, and what is marked `fits` does not wrap. */
import { caseFor } from "../../src/ir/ir.ts";
import { evaluatePrimitive } from "../../src/ir/primitives.ts";

export class Failed extends Error {}
export class TooLong extends Error {}

/** Gives the results. Throws `Failed` at a check, `TooLong` past the steps, and anything else at a broken promise. */
export function strictRun(fn, functions, numbers, arrays, clock = { steps: 200_000 }) {
  const values = new Map(fn.parameters.map((parameter, at) => [parameter, numbers[at]]));
  const buffers = new Map(fn.bufferParameters.map((buffer, at) => [buffer, arrays[at]]));
  const read = (operand) => (operand.kind === "literal" ? operand.value : values.get(operand));

  function locate({ buffer, indices, extents, stride, field }) {
    const array = buffer.data ?? buffers.get(buffer);
    let element = 0;
    for (let axis = indices.length - 1; axis >= 0; axis--) {
      const [index, extent] = [read(indices[axis]), read(extents[axis])];
      if (!(index >= 0 && index < extent)) throw new Error(`${buffer.name}: ${index} is outside 0..${extent}`);
      element = element * extent + index;
    }
    return [array, element * stride + read(field)];
  }

  function compute({ operation, operands, result, fits }) {
    const [a, b, ...more] = operands.map(read);
    const value = evaluatePrimitive(operation, [a, b, ...more], operands.at(-1).type, result.type);
    if (fits && value !== { add: a + b, subtract: a - b, multiply: a * b, convert: a }[operation]) {
      throw new Error(`${operation} of ${a} and ${b} is marked as fitting`);
    }
    return value;
  }

  function run(body) {
    if (clock.steps-- < 0) throw new TooLong();
    for (const statement of body) {
      const exit = execute(statement);
      if (exit && !("body" in statement && statement.label === exit)) return exit;
    }
    return undefined;
  }

  function execute(statement) {
    switch (statement.kind) {
      case "compute":
        return void values.set(statement.result, compute(statement));
      case "declare":
      case "set":
        return void values.set(statement.variable, read(statement.initial ?? statement.value));
      case "get":
        return void values.set(statement.result, values.get(statement.variable));
      case "load": {
        const [array, at] = locate(statement.access);
        return void values.set(statement.result, array[at]);
      }
      case "store": {
        const [array, at] = locate(statement.access);
        array[at] =
          statement.access.buffer.scalar === "f32" ? Math.fround(read(statement.value)) : read(statement.value);
        return undefined;
      }
      case "allocate":
        return void buffers.set(statement.buffer, []);
      case "check":
        if (!read(statement.condition)) throw new Failed(statement.message);
        return undefined;
      case "if":
        return run(read(statement.condition) ? statement.then : statement.otherwise);
      case "switch":
        return run(caseFor(statement, read(statement.index)));
      case "block":
        return run(statement.body);
      case "exit":
        return statement.label;
      case "call": {
        const given = statement.bufferParameters.map((buffer) => buffer.data ?? buffers.get(buffer));
        const results = strictRun(
          functions.get(statement.callee),
          functions,
          statement.parameters.map(read),
          given,
          clock,
        );
        return statement.results.forEach((result, at) => values.set(result, results[at]));
      }
      default:
        return repeat(statement);
    }
  }

  function repeat({ index, start, end, step, body }) {
    for (let at = index && read(start); !index || (step > 0 ? at < read(end) : at > read(end)); at += step) {
      if (index) values.set(index, at);
      const exit = run(body);
      if (exit) return exit;
    }
    return undefined;
  }

  run(fn.body);
  return fn.results.map(read);
}
