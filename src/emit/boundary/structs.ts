/** An exported struct: its interface, and a constant that says how a buffer of it is laid out, reads it and writes it. */
import type { ExportedStruct } from "../../typed/tree.ts";
import { contains, scalarCount, type StructType } from "../../typed/types.ts";
import { block, propertyKey, quote, type Code } from "../code.ts";
import type { ModuleBuilder, Parameter } from "../module.ts";
import type { Scope } from "../names.ts";
import { checkColumns } from "./buffers.ts";
import { blankText } from "./constants.ts";
import { pack, unpack, type Packed } from "./packing.ts";
import { placeOf } from "./places.ts";
import { outOverloads } from "./results.ts";
import { isOneArray, layoutOf, partSlots, slotAt } from "../../typed/layout.ts";
import { addInterface, objectText, typeText } from "./types.ts";
import { validation } from "./validation.ts";

export function addStruct(module: ModuleBuilder, exported: ExportedStruct, name: string): void {
  const { type } = exported;
  addInterface(module, type, { name, exportAs: exported.name });
  // No buffer can hold it, so there is no layout to describe.
  if (contains(type, (part) => part.kind === "optional")) return;

  const members: [name: string, type: string, value: string][] = [];
  if (isOneArray(layoutOf(type))) {
    const offsets = offsetsOf(type);
    const offsetsValue = `{ ${offsets.map(([field, offset]) => `${propertyKey(field)}: ${offset}`).join(", ")} }`;
    members.push(["stride", `${scalarCount(type)}`, `${scalarCount(type)}`]);
    members.push(["offsets", `Readonly<${objectText(offsets)}>`, offsetsValue]);
  }
  const [read, write] = [addRead(module, exported), addWrite(module, exported)];
  members.push(["read", `typeof ${read}`, read], ["write", `typeof ${write}`, write]);
  module.add({
    kind: "constant",
    ...{ name, exportAs: exported.name },
    doc: `How a buffer holds each \`${exported.name}\`.`,
    type: `{\n${members.map(([key, type]) => `  readonly ${key}: ${type};\n`).join("")}}`,
    value: block(
      "",
      members.map(([key, , value]) => `${key}: ${value},`),
    ),
  });
}

function offsetsOf(type: StructType): [field: string, offset: string][] {
  return partSlots(slotAt(layoutOf(type))).map(({ positions }, i) => [type.fields[i].name, `${positions[0].offset}`]);
}

function addRead(module: ModuleBuilder, { type, name: struct, span }: ExportedStruct): string {
  const name = module.name(`read.${struct}`);
  const { scope, parameters, checks, element } = openElement(module, type, `${struct}.read`);
  const out = scope.name("out");
  const outType = typeText(module, type, "mutable");
  module.add({
    kind: "function",
    ...{ name, span, returnType: outType },
    doc: "Copies one element of a buffer into `out`, or into a new object.",
    overloads: outOverloads(module, parameters, out, type),
    parameters: [...parameters, { name: out, type: outType, initializer: blankText(type) }],
    body: [
      checks,
      validation(module, type, out, `${struct}.read`, "out", "output"),
      unpack(scope, element, placeOf(out)),
      `return ${out};`,
    ],
  });
  return name;
}

function addWrite(module: ModuleBuilder, { type, name: struct, span }: ExportedStruct): string {
  const name = module.name(`write.${struct}`);
  const { scope, parameters, checks, element } = openElement(module, type, `${struct}.write`);
  const value = scope.name("value");
  module.add({
    kind: "function",
    ...{ name, span, returnType: "void" },
    doc: "Copies `value` into one element of a buffer.",
    parameters: [...parameters, { name: value, type: typeText(module, type, "input") }],
    body: [
      checks,
      validation(module, type, value, `${struct}.write`, "value", "input"),
      pack(module, scope, placeOf(value), element),
    ],
  });
  return name;
}

/** What `read` and `write` share: a buffer and an index, checked. */
function openElement(
  module: ModuleBuilder,
  type: StructType,
  fn: string,
): { scope: Scope; parameters: Parameter[]; checks: Code; element: Packed } {
  const scope = module.scope();
  const [buffer, index, count] = ["buffer", "index", "count"].map((wish) => scope.name(wish));
  const bufferType = { kind: "buffer", element: type, rank: 1 } as const;
  const layout = layoutOf(type);
  const { arrays, code } = checkColumns({ module, scope, fn }, bufferType, layout.columns, {
    name: buffer,
    label: "buffer",
  });
  return {
    scope,
    parameters: [
      { name: buffer, type: typeText(module, bufferType, "input") },
      { name: index, type: "number" },
    ],
    checks: [code([count]), `${module.use("checkElementIndex")}(${index}, ${count}, ${quote(fn)});`],
    element: { arrays: layout.columns.map((column) => arrays.get(column)!.name), slot: slotAt(layout, index) },
  };
}
