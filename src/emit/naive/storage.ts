/** Moves values in and out of typed arrays, and writes the class of a buffer around that. */
import { packedScalar, partsOf, scalarCount, type BufferType, type ScalarName, type Type } from "../../typed/types.ts";
import { arrayClass, arrayType } from "../scalars.ts";
import { classOf, construct, isList, itemOf, methodText, partOf, typeText } from "./classes.ts";
import type { ClassModel, NaiveModule } from "./context.ts";
import { binary, braces, call, number, primary, type Term } from "./terms.ts";

/** One typed array of a buffer, and how many of its numbers belong to each element. */
export interface Column {
  readonly scalar: ScalarName;
  readonly stride: number;
}

/** Where a value starts: for each of its columns, an array and a position, which is `base + offset`. */
type Cursor = readonly { readonly array: string; readonly base: string; readonly offset: number }[];

/** A struct is split by field if it mixes scalar types, or if it is `@soa` and is itself the buffer's element. */
export function columnsOf(type: Type, isElement = true): Column[] {
  if (type.kind === "array") {
    return columnsOf(type.element, false).map(({ scalar, stride }) => ({ scalar, stride: stride * type.length }));
  }
  const scalar = packedScalar(type);
  if (type.kind === "struct" && ((type.soa && isElement) || !scalar)) {
    return partsOf(type).flatMap((field) => columnsOf(field, false));
  }
  return [{ scalar: scalar!, stride: scalarCount(type) }];
}

export function cursorAtStart(arrays: readonly string[]): Cursor {
  return arrays.map((array) => ({ array, base: "", offset: 0 }));
}

export function loadValue(module: NaiveModule, type: Type, cursor: Cursor, depth = 0): Term {
  if (type.kind !== "array" && type.kind !== "struct") {
    const scalar = primary(`${slotText(cursor)}!`);
    return type.kind === "scalar" && type.name === "bool" ? binary(scalar, "!==", number(0)) : scalar;
  }
  if (type.kind === "array" && isList(type)) {
    const counter = counterAt(depth);
    const item = loadValue(module, type.element, stepped(cursor, type.element, counter), depth + 1);
    const items = `Array.from({ length: ${type.length} }, (_, ${counter}) => ${item.text})`;
    return call(`new ${classOf(module, type).name}`, primary(items));
  }
  const cursors = cursorsOfParts(type, cursor);
  const parts = partsOf(type).map((part, k) => loadValue(module, part, cursors[k], depth));
  return construct(module, type, parts);
}

export function storeValue(type: Type, cursor: Cursor, value: Term, depth = 0): string[] {
  if (type.kind !== "array" && type.kind !== "struct") {
    const isBool = type.kind === "scalar" && type.name === "bool";
    return [`${slotText(cursor)} = ${(isBool ? call("Number", value) : value).text};`];
  }
  if (type.kind === "array" && isList(type)) {
    const counter = counterAt(depth);
    const item = itemOf(value, primary(counter));
    const body = storeValue(type.element, stepped(cursor, type.element, counter), item, depth + 1);
    return [`for (let ${counter} = 0; ${counter} < ${type.length}; ${counter}++) ${braces(body)}`];
  }
  const cursors = cursorsOfParts(type, cursor);
  return partsOf(type).flatMap((part, k) => storeValue(part, cursors[k], partOf(value, type, k), depth));
}

/** A buffer of zeros. */
export function newBuffer(module: NaiveModule, type: BufferType, extents: readonly Term[], where: Term): Term {
  const { name, methods, members } = classOf(module, type);
  if (!methods.has("create")) {
    methods.set("create", "create");
    const arrays = columnsOf(type.element).map(
      ({ scalar, stride }) =>
        `new ${arrayClass(scalar)}(${module.use("columnLength")}(width, height, depth, ${stride}, where))`,
    );
    const parameters = ["where: string", "width: number", "height = 1", "depth = 1"];
    const body = [`return new ${name}([${arrays.join(", ")}], width, height, depth);`];
    members.push("", methodText("create", { modifier: "static", parameters, result: name, body }).split("\n"));
  }
  return call(`${name}.create`, where, ...extents);
}

/** Writes the heading, `get` and `set`. */
export function finishBufferClass(module: NaiveModule, model: ClassModel, { element }: BufferType): void {
  const columns = columnsOf(element);
  const cursor = columns.map(({ stride }, k) => ({
    array: columns.length === 1 ? "data" : `this.columns[${k}]`,
    base: stride === 1 ? "i" : `i * ${stride}`,
    offset: 0,
  }));
  const opening = columns.length === 1 ? ["const data = this.columns[0];"] : [];
  const type = typeText(module, element);
  const get = [...opening, `return ${loadValue(module, element, cursor).text};`];
  const set = [...opening, ...storeValue(element, cursor, primary("value"))];
  const arrays = columns.map(({ scalar }) => arrayType(scalar));
  model.head.push(`class ${model.name} extends ${module.use("Elements")}<${type}, [${arrays.join(", ")}]> {`, {
    indented: [
      methodText("get", { parameters: ["i: number"], result: type, body: get }).split("\n"),
      "",
      methodText("set", { parameters: ["i: number", `value: ${type}`], result: "void", body: set }).split("\n"),
    ],
  });
}

function cursorsOfParts(type: Extract<Type, { kind: "array" | "struct" }>, cursor: Cursor): Cursor[] {
  let used = 0;
  return partsOf(type).map((part, k) => {
    if (cursor.length === 1) {
      used += scalarCount(part);
      return [{ ...cursor[0], offset: cursor[0].offset + used - scalarCount(part) }];
    }
    const columns = columnsOf(part, type.kind === "array");
    if (type.kind === "array")
      return cursor.map((slot, c) => ({ ...slot, offset: slot.offset + k * columns[c].stride }));
    used += columns.length;
    return cursor.slice(used - columns.length, used);
  });
}

function stepped(cursor: Cursor, element: Type, counter: string): Cursor {
  const strides = cursor.length === 1 ? [scalarCount(element)] : columnsOf(element).map((column) => column.stride);
  return cursor.map((slot, c) => {
    const step = strides[c] === 1 ? counter : `${counter} * ${strides[c]}`;
    return { ...slot, base: slot.base ? `${slot.base} + ${step}` : step };
  });
}

function slotText([{ array, base, offset }]: Cursor): string {
  return `${array}[${base && offset ? `${base} + ${offset}` : base || offset}]`;
}

/** No name that a scope gives out ends like this unless the user wrote it so. */
function counterAt(depth: number): string {
  return `k$${depth || ""}`;
}
