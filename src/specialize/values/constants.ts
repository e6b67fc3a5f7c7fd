/** Compile-time data as staged values: literals where it is small, and one shared table where it is not. */
import { int, literal, type Storage } from "../../ir/ir.ts";
import { fitTo } from "../../ir/primitives.ts";
import { encodeConstants } from "../../typed/layout/encoding.ts";
import { layoutOf } from "../../typed/layout/layout.ts";
import type { Constant, ConstantBuffer, ConstantVariant } from "../../typed/tree.ts";
import { partsOf, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { livesInMemory, storageFor } from "../places/memory.ts";
import { nothing, tuple, type Staged, type View } from "./staged.ts";
import { frozenView } from "../places/transfer.ts";
import { ABSENT, holding } from "./tagged.ts";

/** The tables of a module, by the list of elements that each holds. */
export type Tables = Map<readonly Constant[], Storage[]>;

export function stageConstant(builder: Builder, tables: Tables, value: Constant, type: Type, name = "table"): Staged {
  const stage = (part: Constant, partType: Type): Staged => stageConstant(builder, tables, part, partType, name);
  switch (type.kind) {
    case "scalar": {
      const scalar = builder.typeOf(type.name);
      return literal(scalar, fitTo(scalar, Number(value)));
    }
    case "string":
      return { kind: "text", text: value as string };
    case "null":
      return ABSENT;
    case "optional":
      return value === null ? ABSENT : holding(type, stage(value, type.value));
    case "enum": {
      const { variant, fields } = value as ConstantVariant;
      return holding(type, stage(fields, type.variants[variant]), variant);
    }
    case "buffer": {
      const { elements, extents, border } = value as ConstantBuffer;
      const view = tableView(builder, tables, elements, type.element, extents, name);
      if (!border) return view;
      return {
        ...view,
        border: { mode: border.mode, fill: border.fill === undefined ? undefined : stage(border.fill, type.element) },
      };
    }
    case "array":
    case "struct": {
      const parts = value as readonly Constant[];
      if (type.kind === "array" && livesInMemory(type)) {
        return tableView(builder, tables, parts, type.element, [type.length], name);
      }
      return tuple(partsOf(type).map((part, i) => stage(parts[i], part)));
    }
    default:
      return nothing;
  }
}

/** The data that a value is, if every scalar in it is a literal. */
export function constantOf(value: Staged): Constant | undefined {
  if (value.kind === "literal") return value.value;
  if (value.kind === "tagged" && value.tag.kind === "literal" && value.tag.type !== "bool") {
    const variant = value.tag.value;
    const fields = constantOf(value.payloads[variant] ?? nothing);
    return Array.isArray(fields) ? { variant, fields } : undefined;
  }
  if (value.kind !== "tuple") return undefined;
  const parts = value.parts.map(constantOf);
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

function tableView(
  builder: Builder,
  tables: Tables,
  elements: readonly Constant[],
  element: Type,
  sizes: readonly number[],
  name: string,
): View {
  const known = tables.get(elements) ?? [];
  const fresh = storageFor(builder, element, name, "table");
  const scalars = (storage: Storage): string => storage.map((buffer) => buffer.scalar).join();
  let storage = known.find((table) => scalars(table) === scalars(fresh));
  if (!storage) {
    const columns = encodeConstants(layoutOf(element), elements);
    storage = fresh.map((buffer, i) => ({ ...buffer, data: [...columns[i]] }));
    tables.set(elements, [...known, storage]);
  }
  const extents = sizes.map(int);
  return frozenView(builder, { kind: "region", element, storage, extents }, element, extents);
}
