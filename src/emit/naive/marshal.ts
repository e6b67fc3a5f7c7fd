/** The body of an export: wraps what the boundary has read into objects, calls the function, and unwraps again. */
import type { IrBuffer, Shape, Value } from "../../ir/ir.ts";
import { layoutOf, layoutOfArray, slotAt } from "../../typed/layout.ts";
import { partsOf, type ArrayType, type Type } from "../../typed/types.ts";
import type { Code } from "../code.ts";
import type { TextFrame as Frame } from "../bridge.ts";
import { arrayClass, arrayType } from "../scalars.ts";
import { classOf, construct, partOf, typeText, type Aggregate } from "./classes.ts";
import type { NaiveModule } from "./context.ts";
import { callFunction } from "./operators.ts";
import { isBoxed, unwrapped } from "./places.ts";
import { loadValue, storeValue } from "./storage.ts";
import { binary, braces, call, conditional, member, number, primary, type Term } from "./terms.ts";
import { placeOf } from "../../../grammar/source.ts";
import { quote } from "../code.ts";

/** What `frame.finish` is given, as it is gathered. */
interface Outcome {
  readonly module: NaiveModule;
  readonly frame: Frame;
  readonly lines: string[];
  readonly results: string[];
  readonly buffers: Map<IrBuffer, string>;
}

const EXTENTS = ["width", "height", "depth"];

export function exportBody(module: NaiveModule, frame: Frame): Code {
  const { source, parameters, result } = frame.exported;
  const { instance } = source;
  const results = frame.fn.results.map((operand): string => (operand.type === "bool" ? "false" : "0"));
  const outcome: Outcome = { module, frame, lines: [], results, buffers: new Map() };
  const hold = (wish: string, type: string, value: string): Term => {
    const name = frame.scope.name(wish);
    outcome.lines.push(`const ${name}: ${type} = ${value};`);
    return primary(name);
  };
  const operands = instance.parameters.map(({ name, type, mode }, k) => {
    const value = wrap(module, frame, type, parameters[k].input);
    if (mode === "mut" && isBoxed(type)) {
      return hold(`${name}Box`, `{ value: ${typeText(module, type)} }`, `{ value: ${value.text} }`);
    }
    return type.kind === "scalar" ? value : hold(`${name}Value`, typeText(module, type), value.text);
  });
  const called = callFunction(module, instance, operands, () => primary(quote(placeOf(source.span))));
  if (result)
    unwrap(outcome, instance.result, result, hold("result", typeText(module, instance.result), called.text), []);
  else outcome.lines.push(`${called.text};`);
  instance.parameters.forEach(({ type }, k) => {
    const { output, input } = parameters[k];
    const value = isBoxed(type) ? member(operands[k], "value") : operands[k];
    if (output) unwrap(outcome, type, output, value, []);
    else if (instance.parameters[k].mode === "mut" && input.kind === "memory")
      storeMemory(outcome, type, input, value, []);
  });
  const buffers = frame.fn.bufferResults.map((buffer) => outcome.buffers.get(buffer)!);
  return [outcome.lines.flatMap((text) => text.split("\n")), frame.finish(results, buffers)];
}

function wrap(module: NaiveModule, frame: Frame, type: Type, shape: Shape<Value>): Term {
  switch (shape.kind) {
    case "scalar":
      return primary(frame.value(shape.leaf));
    case "tuple": {
      const parts = partsOf(type as Aggregate).map((part, k) => wrap(module, frame, part, shape.parts[k]));
      return construct(module, type as Aggregate, parts);
    }
    case "optional": {
      const value = wrap(module, frame, type.kind === "optional" ? type.value : type, shape.value);
      return conditional(primary(frame.value(shape.present)), value, primary("null"));
    }
    case "memory": {
      const arrays = shape.storage.map((buffer) => frame.buffer(buffer));
      if (type.kind !== "buffer") return loadValue(module, arrays, slotAt(layoutOfArray(type as ArrayType)));
      const extents = shape.extents.map((extent) => frame.value(extent));
      const columns = layoutOf(type.element).columns.map(({ stride }, k) => {
        const length = [...extents, ...(stride === 1 ? [] : [stride])].join(" * ");
        return `${arrays[k]}.subarray(0, ${length})`;
      });
      const sizes = EXTENTS.map((_, axis) => primary(extents[axis] ?? "1"));
      return call(`new ${classOf(module, type).name}`, primary(`[${columns.join(", ")}]`), ...sizes);
    }
  }
}

/** `guards` test the optionals that the value is inside. */
function unwrap(outcome: Outcome, type: Type, shape: Shape<number>, value: Term, guards: readonly Term[]): void {
  const give = (position: number, term: Term): void => {
    const absent = primary(outcome.results[position]);
    outcome.results[position] = (guards.length === 0 ? term : conditional(allOf(guards), term, absent)).text;
  };
  switch (shape.kind) {
    case "scalar":
      return give(shape.leaf, value);
    case "tuple":
      return partsOf(type as Aggregate).forEach((part, k) =>
        unwrap(outcome, part, shape.parts[k], partOf(value, type as Aggregate, k), guards),
      );
    case "optional": {
      const present = binary(value, "!==", primary("null"));
      const inner = type.kind === "optional" ? type.value : type;
      give(shape.present, present);
      return unwrap(outcome, inner, shape.value, unwrapped(outcome.module, value, inner), [...guards, present]);
    }
    case "memory":
      shape.extents.forEach((position, axis) => give(position, member(value, EXTENTS[axis])));
      return storeMemory(outcome, type, shape, value, guards);
  }
}

/** Copies a result, or a large fixed array that was `mut`, into typed arrays. A `mut` buffer is already there. */
function storeMemory(
  { frame, lines, buffers }: Outcome,
  type: Type,
  shape: Extract<Shape<unknown>, { kind: "memory" }>,
  value: Term,
  guards: readonly Term[],
): void {
  const isResult = frame.fn.bufferResults.includes(shape.storage[0]);
  if (!isResult && type.kind === "buffer") return;
  const extents =
    type.kind === "buffer"
      ? EXTENTS.slice(0, type.rank).map((extent) => member(value, extent))
      : [number(type.kind === "array" ? type.length : 1)];
  const { columns } = layoutOf("element" in type ? type.element : type);
  const arrays = shape.storage.map((buffer, k) => {
    if (!isResult) return frame.buffer(buffer);
    const name = frame.scope.name("resultData");
    const texts = extents.map((extent) => extent.text);
    const room = primary(frame.allocation(buffer, texts, columns[k].stride, frame.fn.span));
    const none = primary(`new ${arrayClass(buffer.scalar)}(0)`);
    const made = guards.length === 0 ? room : conditional(allOf(guards), room, none);
    lines.push(`const ${name}: ${arrayType(buffer.scalar)} = ${made.text};`);
    buffers.set(buffer, name);
    return name;
  });
  const stores =
    type.kind === "buffer"
      ? arrays.map((array, k) => `${array}.set(${member(value, "columns").text}[${k}]);`)
      : storeValue(arrays, slotAt(layoutOfArray(type as ArrayType)), value);
  lines.push(...(guards.length === 0 ? stores : [`if (${allOf(guards).text}) ${braces(stores)}`]));
}

function allOf(tests: readonly Term[]): Term {
  return tests.reduce((left, right) => binary(left, "&&", right));
}
