/** An exported struct or enum: its type, and a constant with its numbers, or with how a buffer of it is read and written. */
import { isOneArray, isStorable, layoutOf, partSlots, slotAt } from "../../typed/layout/layout.ts";
import type { ExportedEnum, ExportedStruct } from "../../typed/tree.ts";
import { enumOf, type BufferType, type EnumType, type StructType } from "../../typed/types.ts";
import type { ModuleBuilder } from "../module.ts";
import * as js from "../tree/js.ts";
import { openBuffer, passedBuffer } from "./arguments/buffers.ts";
import { copyIn, copyOut, type Stored } from "./copies.ts";
import { callCheck, createEntry, type Entry } from "./entry.ts";
import { argumentPlace } from "./places.ts";
import { outParameter } from "./results/results.ts";
import { addInterface, addUnion, outOverloads, publicType } from "./types.ts";
import { checkWhole } from "./arguments/validation.ts";

type Element = Omit<ExportedStruct, "kind" | "type"> & { readonly type: StructType | EnumType };

type Member = js.Property & { readonly value: js.Expression };

export function addStruct(module: ModuleBuilder, exported: ExportedStruct, name: js.Identifier): void {
  addInterface(module, exported.type, name, exported.name);
  addBufferAccess(module, exported, name);
}

function addBufferAccess(module: ModuleBuilder, exported: Element, name: js.Identifier): void {
  if (!isStorable(exported.type)) return;
  const [read, write] = [addRead(module, exported), addWrite(module, exported)];
  const members: Member[] = [
    ...layoutMembers(exported.type),
    { key: "read", type: js.typeOf(read), value: read },
    { key: "write", type: js.typeOf(write), value: write },
  ];
  addMembers(module, exported.name, name, `How a buffer holds each \`${exported.name}\`.`, members);
}

export function addEnum(module: ModuleBuilder, exported: ExportedEnum, name: js.Identifier): void {
  const type = enumOf(exported.type)!;
  addUnion(module, type, name, exported.name);
  if ("kind" in type) return addBufferAccess(module, { ...exported, type }, name);
  const members = type.variants.map(({ name: key, value, doc }) => ({
    key,
    doc,
    type: js.literal(value),
    value: js.literal(value),
  }));
  addMembers(module, exported.name, name, `The number of each \`${exported.name}\`.`, members);
}

function addMembers(
  module: ModuleBuilder,
  exportAs: string,
  name: js.Identifier,
  doc: string,
  members: readonly Member[],
): void {
  module.add({
    kind: "constant",
    name,
    exportAs,
    doc,
    type: js.objectType(members.map(({ key, type, doc }) => ({ key, type, doc, readonly: true }))),
    value: js.object(members.map(({ key, value }) => [key, value])),
  });
}

function layoutMembers(type: Element["type"]): Member[] {
  const layout = layoutOf(type);
  if (!isOneArray(layout)) return [];
  const stride = js.literal(layout.columns[0].stride);
  const [strideKey, offsetsKey] = layout.columns[0].bytes ? ["byteStride", "byteOffsets"] : ["stride", "offsets"];
  const strideMember = { key: strideKey, type: stride, value: stride };
  if (type.kind === "enum") return [strideMember];
  const offsets = partSlots(slotAt(layout)).map(
    ({ positions }, i) => [type.fields[i].name, js.literal(positions[0].offset)] as const,
  );
  const offsetsType = js.objectType(offsets.map(([key, offset]) => ({ key, type: offset })));
  return [strideMember, { key: offsetsKey, type: js.namedType("Readonly", offsetsType), value: js.object(offsets) }];
}

function addRead(module: ModuleBuilder, { type, name: struct, span }: Element): js.Identifier {
  const name = module.declare(`read.${struct}`);
  const entry = createEntry(module, `${struct}.read`);
  const { parameters, checks, element } = openElement(entry, type);
  const out = argumentPlace(entry.scope.declare("out"), "out");
  const returnType = publicType(module, type, "mutable");
  module.add({
    kind: "function",
    name,
    span,
    doc: "Copies one element of a buffer into `out`, or into a new object.",
    overloads: outOverloads(module, parameters, out.name, type),
    parameters: [...parameters, outParameter(entry, out.name, type)],
    returnType,
    body: js.statements([
      checks,
      checkWhole(entry, out, type, "output"),
      copyOut(entry, element, out),
      js.returns(out.name),
    ]),
  });
  return name;
}

function addWrite(module: ModuleBuilder, { type, name: struct, span }: Element): js.Identifier {
  const name = module.declare(`write.${struct}`);
  const entry = createEntry(module, `${struct}.write`);
  const { parameters, checks, element } = openElement(entry, type);
  const value = argumentPlace(entry.scope.declare("value"), "value");
  module.add({
    kind: "function",
    name,
    span,
    doc: "Copies `value` into one element of a buffer.",
    parameters: [...parameters, { name: value.name, type: publicType(module, type, "input") }],
    returnType: js.namedType("void"),
    body: js.statements([checks, checkWhole(entry, value, type, "input"), copyIn(entry, value, element)]),
  });
  return name;
}

/** What `read` and `write` share: a buffer and an index, checked. */
function openElement(
  entry: Entry,
  element: Element["type"],
): { parameters: js.Parameter[]; checks: js.Code; element: Stored } {
  const [buffer, index, count] = ["buffer", "index", "count"].map((hint) => entry.scope.declare(hint));
  const type: BufferType = { kind: "buffer", element, rank: 1 };
  const passed = passedBuffer(entry, type, argumentPlace(buffer, "buffer"));
  return {
    parameters: [
      { name: buffer, type: publicType(entry.module, type, "input") },
      { name: index, type: js.namedType("number") },
    ],
    checks: [
      openBuffer(entry, passed, { extents: [count] }),
      js.statement(callCheck(entry, "checkElementIndex", [index, count])),
    ],
    element: { arrays: passed.arrays.map(({ name }) => name), slot: slotAt<js.Expression>(layoutOf(element), index) },
  };
}
