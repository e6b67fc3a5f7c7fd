/**
 * Indexing by a run-time value, where the options are not in one buffer: the items of a small array, or several buffers.
 *
 *     [a, b, c][i]   →   pick(i, a, b, c)
 */
import { int, type Operand } from "../../ir/ir.ts";
import { contains, partsOf, type Type } from "../../typed/types.ts";
import { Builder } from "../builder.ts";
import { isInMemory, livesInMemory } from "../places/memory.ts";
import { asOperand, expectKind, tuple, type Staged, type View } from "./staged.ts";
import { chooseTagged } from "./tagged.ts";
import { assemble, partsOfValue, repeated, scalarsOf, unwrap, zeroOf } from "./values.ts";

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
      const sizes = views.map((view) => view.extents);
      const at: View["at"] = (indices) => {
        const arms = views.map((view) => () => view.at(indices));
        return pickOne(builder, index, arms, type.element);
      };
      return { kind: "view", element: type.element, extents: pickExtents(builder, index, sizes), at };
    }
    case "array":
    case "struct": {
      if (type.kind === "array" && livesInMemory(type)) {
        const views = options.map((option) => asView(builder, option, type.element));
        const elementsAt = (indices: readonly Operand[]): Staged[] => views.map((view) => view.at(indices));
        const at: View["at"] = (indices) => pick(builder, index, elementsAt(indices), type.element);
        return { kind: "view", element: type.element, extents: [int(type.length)], at };
      }
      const rows = options.map((option) => partsOfValue(option, type));
      const column = (i: number): Staged[] => rows.map((row) => row[i]);
      return tuple(partsOf(type).map((part, i) => pick(builder, index, column(i), part)));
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
  const inside = (part: (whole: Staged) => Staged, of: Type): Staged => {
    const parts = arms.map((arm) => () => part(arm()));
    return pickOne(builder, index, parts, of);
  };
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
  const scalars = variables.map((variable) => builder.get(variable));
  return assemble(scalars, type);
}
