/** Takes values apart, and chooses among them. */
import { int, literal, ZERO, type Operand } from "../../ir/ir.ts";
import { contains, partsOf, type ArrayType, type StructType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { isInMemory, livesInMemory } from "../places/memory.ts";
import { asOperand, expectKind, nothing, tuple, type Staged, type View } from "./staged.ts";
import { ABSENT, chooseTagged, holding } from "./tagged.ts";

export function zeroOf(builder: Builder, type: Type): Staged {
  if (type.kind === "scalar") return literal(builder.typeOf(type.name), 0);
  if (type.kind === "optional") return ABSENT;
  if (type.kind === "enum") return holding(type, zeroOf(builder, type.variants[0]));
  if (type.kind === "buffer") return repeated(zeroOf(builder, type.element), type.element, Array(type.rank).fill(ZERO));
  if (type.kind === "array" && livesInMemory(type)) {
    return repeated(zeroOf(builder, type.element), type.element, [int(type.length)]);
  }
  if (type.kind === "array" || type.kind === "struct") return tuple(partsOf(type).map((part) => zeroOf(builder, part)));
  return nothing;
}

/** One element at every index. */
export function repeated(value: Staged, element: Type, extents: readonly Operand[]): View {
  return { kind: "view", element, extents, at: () => value };
}

/** The fields of a struct, or the elements of a fixed array, however it is held. */
export function partsOfValue(value: Staged, type: ArrayType | StructType): readonly Staged[] {
  if (value.kind === "view") return partsOf(type).map((_, i) => value.at([int(i)]));
  return expectKind(value, "tuple").parts;
}

/** Every scalar of a struct or fixed array, in order. */
export function scalarsOf(value: Staged, type: Type): Operand[] {
  if (type.kind !== "array" && type.kind !== "struct") return [asOperand(value)];
  const types = partsOf(type);
  return partsOfValue(value, type).flatMap((part, i) => scalarsOf(part, types[i]));
}

/** A payload of an optional or an enum. Where that is not there, the code that uses this is never reached. */
export function unwrap(builder: Builder, tagged: Staged, type: Type, variant = 0): Staged {
  return expectKind(tagged, "tagged").payloads[variant] ?? zeroOf(builder, type);
}

/** A fixed array or a buffer as something that takes a run-time index. */
export function asView(builder: Builder, sequence: Staged, element: Type): View {
  if (sequence.kind === "view") return sequence;
  if (sequence.kind === "stream") {
    builder.storeNextTime(sequence.site, "indexed");
    // This attempt is thrown away, so any elements will do.
    return repeated(zeroOf(builder, element), element, [sequence.capacity[0]]);
  }
  const { parts } = expectKind(sequence, "tuple");
  return { kind: "view", element, extents: [int(parts.length)], at: ([index]) => pick(builder, index, parts, element) };
}

/** `options[index]`, for an index that is in range. */
export function pick(builder: Builder, index: Operand, options: readonly Staged[], type: Type): Staged {
  if (index.kind === "literal") return options[index.value] ?? options[0];
  if (options.every((option) => option === options[0])) return options[0];
  switch (type.kind) {
    case "scalar":
      return builder.apply("pick", [index, ...options.map(asOperand)]);
    case "optional":
    case "enum":
      return chooseTagged(options, type, (parts, part) => pick(builder, index, parts, part));
    case "buffer": {
      const views = options.map((option) => asView(builder, option, type.element));
      const arms = (indices: readonly Operand[]): (() => Staged)[] => views.map((view) => () => view.at(indices));
      return {
        kind: "view",
        element: type.element,
        extents: pickExtents(
          builder,
          index,
          views.map((view) => view.extents),
        ),
        at: (indices) => pickOne(builder, index, arms(indices), type.element),
      };
    }
    case "array":
    case "struct": {
      if (type.kind === "array" && livesInMemory(type)) {
        const views = options.map((option) => asView(builder, option, type.element));
        const at = (indices: readonly Operand[]): Staged =>
          pick(
            builder,
            index,
            views.map((view) => view.at(indices)),
            type.element,
          );
        return { kind: "view", element: type.element, extents: [int(type.length)], at };
      }
      const rows = options.map((option) => partsOfValue(option, type));
      return tuple(
        partsOf(type).map((part, i) =>
          pick(
            builder,
            index,
            rows.map((row) => row[i]),
            part,
          ),
        ),
      );
    }
    default:
      return { kind: "choice", index, options };
  }
}

export function pickExtents(builder: Builder, index: Operand, options: readonly (readonly Operand[])[]): Operand[] {
  return options[0].map((_, axis) => builder.apply("pick", [index, ...options.map((extents) => extents[axis])]));
}

/** Like `pick`, for an element of one of several buffers. Only that one is read: the others may be shorter. */
export function pickOne(builder: Builder, index: Operand, arms: readonly (() => Staged)[], type: Type): Staged {
  const inside = (part: (whole: Staged) => Staged, of: Type): Staged =>
    pickOne(
      builder,
      index,
      arms.map((arm) => () => part(arm())),
      of,
    );
  if (type.kind === "array" && livesInMemory(type)) {
    const { element } = type;
    const at: View["at"] = (indices) => inside((whole) => asView(builder, whole, element).at(indices), element);
    return { kind: "view", element, extents: [int(type.length)], at };
  }
  if (type.kind === "enum") {
    const tag = inside((whole) => expectKind(whole, "tagged").tag, { kind: "scalar", name: "i32" });
    const payloads = type.variants.map((held, k) => inside((whole) => unwrap(builder, whole, held, k), held));
    return { kind: "tagged", tag: asOperand(tag), payloads };
  }
  const isUneven = contains(type, (part) => part.kind === "enum" || isInMemory(part));
  if ((type.kind === "array" || type.kind === "struct") && isUneven) {
    return tuple(partsOf(type).map((part, i) => inside((whole) => partsOfValue(whole, type)[i], part)));
  }
  const variables = scalarsOf(zeroOf(builder, type), type).map((zero) => builder.declare(zero, "picked"));
  builder.among(index, arms.length, (position) =>
    scalarsOf(arms[position](), type).forEach((scalar, i) => builder.set(variables[i], scalar)),
  );
  return assemble(
    variables.map((variable) => builder.get(variable)),
    type,
  );
}

/** A value of a type, from the front of a list of scalars. */
export function assemble(scalars: Staged[], type: Type): Staged {
  if (type.kind !== "array" && type.kind !== "struct") return scalars.shift()!;
  return tuple(partsOf(type).map((part) => assemble(scalars, part)));
}
