/** Changes of type. */
import { int, literal, type Operand } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, NARROWINGS } from "../../ir/primitives.ts";
import { spellType } from "../../typed/spell.ts";
import { isFloat, isNarrow, type ArrayType, type ScalarName, type ScalarType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { livesInMemory } from "../places/memory.ts";
import { asView } from "./picking.ts";
import { asOperand, elementType, expectKind, tuple, type Staged, type View } from "./staged.ts";
import { ABSENT, holding, mapPayloads } from "./tagged.ts";
import { partsOfValue, repeated } from "./values.ts";

export function convert(builder: Builder, value: Staged, from: Type, to: Type, explicit: boolean): Staged {
  const convertElement = (element: Staged): Staged =>
    convert(builder, element, elementType(from), elementType(to), explicit);
  switch (to.kind) {
    case "scalar":
      return from.kind === "scalar" ? convertScalar(builder, asOperand(value), from, to.name, explicit) : value;
    case "optional":
      if (from.kind === "null") return ABSENT;
      if (from.kind !== "optional") return holding(to, convert(builder, value, from, to.value, explicit));
      return mapPayloads(expectKind(value, "tagged"), (held) => convert(builder, held, from.value, to.value, explicit));
    case "enum":
      return from.kind === "struct" ? holding(to, value, to.variants.indexOf(from)) : value;
    case "array":
      if (from.kind === "buffer")
        return toFixedArray(builder, asView(builder, value, from.element), to, convertElement);
      if (from.kind !== "array") {
        const element = convert(builder, value, from, to.element, explicit);
        return livesInMemory(to)
          ? repeated(element, to.element, [int(to.length)])
          : tuple(Array(to.length).fill(element));
      }
      if (value.kind === "view") return convertView(builder, value, to.element, convertElement, explicit);
      return tuple(partsOfValue(value, from).map(convertElement));
    case "buffer": {
      if (value.kind === "stream") {
        const each: typeof value.each = (visit, label) =>
          value.each((element) => visit(convertElement(element)), label);
        return { ...value, element: to.element, each };
      }
      if (value.kind === "tuple") return asView(builder, tuple(value.parts.map(convertElement)), to.element);
      const view = expectKind(value, "view");
      const kept = to.list ? { ...view, border: undefined } : view;
      return convertView(builder, kept, to.element, convertElement, explicit);
    }
    default:
      return value;
  }
}

function toFixedArray(builder: Builder, view: View, type: ArrayType, change: (element: Staged) => Staged): Staged {
  const length = int(type.length);
  const message = `a buffer needs a length of ${type.length} to become a ${spellType(type)}`;
  builder.check(builder.compute("equal", view.extents[0], length), "length", message);
  const at: View["at"] = (indices) => change(view.at(indices));
  if (livesInMemory(type)) return { kind: "view", element: type.element, extents: [length], at };
  return tuple(Array.from({ length: type.length }, (_, i) => at([int(i)])));
}

function convertView(
  builder: Builder,
  view: View,
  element: Type,
  change: (element: Staged) => Staged,
  explicit: boolean,
): View {
  const scalar = scalarIn(element);
  const rounds = explicit && scalar === "f32" && !builder.mode.exactF32;
  if (scalar === scalarIn(view.element) && depthOf(element) === depthOf(view.element) && !rounds) return view;
  const { extents, range, border } = view;
  return {
    kind: "view",
    element,
    extents,
    range,
    at: (indices) => change(view.at(indices)),
    border: border && { mode: border.mode, fill: border.fill && change(border.fill) },
  };
}

function scalarIn(type: Type): ScalarName | undefined {
  if (type.kind === "array") return scalarIn(type.element);
  return type.kind === "scalar" ? type.name : undefined;
}

function depthOf(type: Type): number {
  return type.kind === "array" ? 1 + depthOf(type.element) : 0;
}

function convertScalar(builder: Builder, value: Operand, from: ScalarType, to: ScalarName, explicit: boolean): Operand {
  const type = builder.typeOf(to);
  if (to === "bool") return from.name === "bool" ? value : builder.compute("notEqual", value, literal(value.type, 0));
  if (isNarrow(to) && from.name !== "bool" && !fitsIn(from.name, to)) return builder.compute(NARROWINGS[to], value);
  if (from.untyped && isInteger(type)) return builder.apply("wrap", [value], type);
  const converted = value.type === type ? value : builder.convert(type, value);
  const mayNeedRounding = isFloat(from.name) || from.name === "i32" || from.name === "u32";
  return explicit && to === "f32" && type === "f64" && mayNeedRounding
    ? builder.compute("roundToF32", converted)
    : converted;
}

function fitsIn(from: ScalarName, to: keyof typeof NARROWINGS): boolean {
  if (!isNarrow(from)) return false;
  return INTEGER_RANGES[from][0] >= INTEGER_RANGES[to][0] && INTEGER_RANGES[from][1] <= INTEGER_RANGES[to][1];
}
