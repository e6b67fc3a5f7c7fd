/** Values that are known at compile time. One that has a name, or is long, is built once, when the module loads. */
import type { Constant, ConstantBuffer, ConstantVariant, ExpressionOf } from "../../../typed/tree.ts";
import { EXTENT_NAMES, partsOf, type BufferType, type Type } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule } from "../module.ts";
import { blankBuffer, buildByElements } from "./buffers.ts";
import { classOf, isLongArray, keyOf, NUMBER, typeOf } from "./classes.ts";
import { withBorder } from "./elements.ts";
import { makeVariant } from "./enums.ts";
import { construct } from "./values.ts";

/** Whether all uses of a constant get the same objects. */
export function isShared({ value, type, name }: ExpressionOf<"constant">): boolean {
  return (
    typeof value === "object" && value !== null && (name !== undefined || isLongArray(type) || type.kind === "buffer")
  );
}

export function constantValue(module: NaiveModule, node: ExpressionOf<"constant">): js.Expression {
  const { value, type } = node;
  if (!isShared(node)) return built(module, value, type, (call) => call);
  const names = module.constants.get(value) ?? new Map<string, js.Identifier>();
  module.constants.set(value, names);
  const key = keyOf(module, type);
  if (!names.has(key)) {
    const made = built(module, value, type, js.pure);
    names.set(key, module.builder.declare(node.name ?? "table"));
    module.builder.add({ kind: "constant", name: names.get(key)!, value: made });
  }
  return names.get(key)!;
}

export function filledWith(module: NaiveModule, scalar: number, type: Type): js.Expression {
  const fill = (part: Type): Constant =>
    part.kind === "array" || part.kind === "struct" ? partsOf(part).map(fill) : scalar;
  return built(module, fill(type), type, (call) => call);
}

/** `mark` is applied to each call. */
function built(module: NaiveModule, value: Constant, type: Type, mark: (call: js.Call) => js.Call): js.Expression {
  if (value === null || typeof value === "string") return js.literal(value);
  switch (type.kind) {
    case "optional":
      return built(module, value, type.value, mark);
    case "array":
    case "struct": {
      const parts = partsOf(type).map((part, k) => built(module, (value as readonly Constant[])[k], part, mark));
      return mark(construct(module, type, parts));
    }
    case "enum": {
      const { variant, fields } = value as ConstantVariant;
      return mark(makeVariant(module, type, variant, built(module, fields, type.variants[variant], mark)));
    }
    case "buffer": {
      const { extents, elements, border } = value as ConstantBuffer;
      const element = (part: Constant): js.Expression => built(module, part, type.element, mark);
      const buffer = mark(js.call(bufferMaker(module, type), [js.array(elements.map(element)), ...extents]));
      if (!border) return buffer;
      const padding = border.fill === undefined ? undefined : element(border.fill);
      return mark(withBorder(module, { value: buffer, type }, border.mode, padding));
    }
    default:
      if (type.kind === "scalar" && type.name === "bool") return js.literal(Boolean(value));
      return js.literal(
        type.kind === "scalar" && type.name === "f32" && module.exactF32 ? Math.fround(+value) : +value,
      );
  }
}

/** A function from a JavaScript array of elements, and the extents, to a buffer. */
function bufferMaker(module: NaiveModule, type: BufferType): js.Identifier {
  const { builder } = module;
  const model = classOf(module, type);
  return builder.once(model, () => {
    const name = builder.declare(`make${model.name.name}`);
    const scope = builder.scope();
    const elements = scope.declare("elements");
    const extents = EXTENT_NAMES[type.rank].map((extent) => scope.declare(extent));
    const blank = { value: blankBuffer(module, type, extents), type };
    builder.add({
      kind: "function",
      name,
      parameters: [
        { name: elements, type: js.arrayType(typeOf(module, type.element), true) },
        ...extents.map((extent) => ({ name: extent, type: NUMBER })),
      ],
      returnType: typeOf(module, type),
      body: js.statements(buildByElements(module, scope, blank, false, (i) => js.element(elements, i))),
    });
    return name;
  });
}
