/** Values that are known at compile time. One that has a name is built once, at the top of the module. */
import type { Constant, ConstantBuffer } from "../../typed/tree.ts";
import { partsOf, type Type } from "../../typed/types.ts";
import { quote } from "../code.ts";
import { PURE } from "../module.ts";
import { isObject } from "./aliasing.ts";
import { construct, keyOf } from "./classes.ts";
import type { NaiveModule } from "./context.ts";
import { newBuffer } from "./storage.ts";
import { invoke, listOf, number, primary, type Term } from "./terms.ts";

export function constantTerm(module: NaiveModule, value: Constant, type: Type, name?: string): Term {
  if (name === undefined || value === null || !isObject(type)) return literal(module, value, type);
  const names = module.constants.get(value) ?? new Map<string, string>();
  module.constants.set(value, names);
  const key = keyOf(module, type);
  if (!names.has(key)) {
    const text = `${PURE} (() => ${literal(module, value, type).text})()`;
    names.set(key, module.builder.name(name));
    module.builder.add({ kind: "constant", name: names.get(key)!, value: text });
  }
  return primary(names.get(key)!);
}

export function filledWith(module: NaiveModule, scalar: number, type: Type): Term {
  const fill = (part: Type): Constant =>
    part.kind === "array" || part.kind === "struct" ? partsOf(part).map(fill) : scalar;
  return literal(module, fill(type), type);
}

function literal(module: NaiveModule, value: Constant, type: Type): Term {
  if (value === null) return primary("null");
  if (typeof value === "string") return primary(quote(value));
  switch (type.kind) {
    case "optional":
      return literal(module, value, type.value);
    case "array":
    case "struct": {
      const parts = partsOf(type).map((part, k) => literal(module, (value as readonly Constant[])[k], part));
      return construct(module, type, parts);
    }
    case "buffer": {
      const { extents, elements, border } = value as ConstantBuffer;
      const items = primary(`[${listOf(elements.map((element) => literal(module, element, type.element)))}]`);
      const buffer = invoke(newBuffer(module, type, extents.map(number), primary('""')), "load", items);
      if (!border) return buffer;
      const padding = border.fill === undefined ? [] : [literal(module, border.fill, type.element)];
      return invoke(buffer, "withBorder", primary(quote(border.mode)), ...padding);
    }
    default:
      if (type.kind === "scalar" && type.name === "bool") return primary(String(Boolean(value)));
      return number(type.kind === "scalar" && type.name === "f32" && module.exactF32 ? Math.fround(+value) : +value);
  }
}
