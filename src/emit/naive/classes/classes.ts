/**
 * One class for each type of struct, fixed array, buffer and grid. A struct, or an array of up to four, has a field
 * for each part; a longer array keeps its parts in `items`; a buffer has a typed array for each column of its layout.
 * No class extends a general one, so that every method works on one known type.
 */
import { layoutOf } from "../../../typed/layout/layout.ts";
import { EXTENT_NAMES, partsOf, type BufferType, type Type } from "../../../typed/types.ts";
import { arrayType, scalarType } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import type { ClassModel, ClassType, NaiveModule } from "../module.ts";

export const THIS = js.global("this");
export const NUMBER = js.namedType("number");

/** The field of a view that gives the position in memory of each element. It is null if that is the element's own. */
export const POSITIONS = "positions";

const LANES = ["x", "y", "z", "w"];
const VECTOR_SUFFIXES: Readonly<Record<string, string>> = { f64: "", f32: "f", i32: "i", u32: "u", bool: "b" };
const BUFFER_TITLES = { 1: "Buffer", 2: "Grid", 3: "Volume" } as const;
/** What a buffer, or a view that extends its class, has besides its columns. */
const BUFFER_KEYS = ["length", "width", "height", "depth", "border", "padding", "source", POSITIONS];

export function typeOf(module: NaiveModule, type: Type): js.Type {
  switch (type.kind) {
    case "scalar":
      return scalarType(type.name);
    case "array":
    case "struct":
    case "enum":
    case "buffer":
      return js.namedType(classOf(module, type).name);
    case "optional":
      return js.unionType(typeOf(module, type.value), js.literal(null));
    case "function": {
      const parameters = type.parameters.map((parameter, k) => ({
        name: js.global(`p${k}`),
        type: typeOf(module, parameter.type),
      }));
      return js.functionType(parameters, typeOf(module, type.result));
    }
    default:
      return js.namedType(type.kind);
  }
}

export function classOf(module: NaiveModule, type: ClassType): ClassModel {
  const key = keyOf(module, type);
  const known = module.classes.get(key);
  if (known) return known;
  const takenKeys = new Set(["constructor", "__proto__", ...(type.kind === "buffer" ? BUFFER_KEYS : [])]);
  const model: ClassModel = {
    // The plain name of a struct belongs to the interface that TypeScript callers see.
    name: module.builder.declare(type.kind === "struct" || type.kind === "enum" ? `${type.name}Value` : titleOf(type)),
    fields: fieldHints(type).map((hint) => freeKey(takenKeys, hint)),
    members: [],
    methods: new Map(),
    takenKeys,
  };
  module.classes.set(key, model);
  module.builder.add({ kind: "class", name: model.name, members: model.members });
  for (const member of fieldsAndConstructor(module, type, model)) model.members.push(member);
  return model;
}

/** Whether a fixed array is too long to have a field for each element. */
export function isLongArray(type: Type): boolean {
  return type.kind === "array" && type.length > LANES.length;
}

/** Equal for types that share a class. An array's role makes no difference. */
export function keyOf(module: NaiveModule, type: Type): string {
  switch (type.kind) {
    case "scalar":
      return type.name;
    case "array":
      return `${keyOf(module, type.element)}[${type.length}]`;
    case "buffer":
      return `${keyOf(module, type.element)}[${type.list ? "list" : ",".repeat(type.rank - 1)}]`;
    case "optional":
      return `${keyOf(module, type.value)}?`;
    case "struct":
    case "enum":
      if (!module.structNumbers.has(type)) module.structNumbers.set(type, module.structNumbers.size);
      return `#${module.structNumbers.get(type)}`;
    case "function": {
      const parameters = type.parameters.map((parameter) => keyOf(module, parameter.type));
      return `(${parameters.join()} => ${keyOf(module, type.result)})`;
    }
    default:
      return type.kind;
  }
}

/** Such as `Vec3f`, `Mat4`, `F64x17` and `BodyBuffer`. */
export function titleOf(type: Type): string {
  switch (type.kind) {
    case "struct":
    case "enum":
      return type.name;
    case "buffer":
      return titleOf(type.element) + (type.list ? "List" : BUFFER_TITLES[type.rank]);
    case "optional":
      return `Optional${titleOf(type.value)}`;
    case "array": {
      const { element, length } = type;
      const scalar = element.kind === "array" ? element.element : element;
      const suffix = scalar.kind === "scalar" && length <= LANES.length ? VECTOR_SUFFIXES[scalar.name] : undefined;
      if (suffix === undefined) return `${titleOf(element)}x${length}`;
      if (element.kind !== "array") return `Vec${length}${suffix}`;
      return `Mat${length}${element.length === length ? "" : `x${element.length}`}${suffix}`;
    }
    default:
      return capitalized(type.kind === "scalar" ? type.name : type.kind);
  }
}

export function capitalized(word: string): string {
  return word.slice(0, 1).toUpperCase() + word.slice(1);
}

export function freeKey(taken: Set<string>, hint: string): string {
  let key = hint;
  for (let count = 2; taken.has(key); count++) key = `${hint}${count}`;
  taken.add(key);
  return key;
}

/**
 * A field that is only declared. One that JavaScript saw would start as `undefined`, and V8 would then box each
 * number that is put in it.
 */
export function declaredField(key: string, type: js.Type): js.Member {
  return { kind: "field", key, type, declare: true };
}

function fieldHints(type: ClassType): string[] {
  switch (type.kind) {
    case "struct":
      return type.fields.map((field) => field.name);
    case "enum":
      return ["tag", "fields"];
    case "array":
      return isLongArray(type) ? ["items"] : LANES.slice(0, type.length);
    case "buffer":
      return layoutOf(type.element).columns.map(({ path }) => [...path, "data"].reduce((a, b) => a + capitalized(b)));
  }
}

function fieldsAndConstructor(module: NaiveModule, type: ClassType, model: ClassModel): js.Member[] {
  const types = fieldTypes(module, type);
  const extents = type.kind === "buffer" ? EXTENT_NAMES[type.rank] : [];
  const scope = module.builder.scope();
  const given = [...model.fields, ...extents].map((key, k) => ({
    key,
    name: scope.declare(key),
    type: types[k] ?? NUMBER,
  }));
  const sizes = given.slice(model.fields.length).map(({ name }) => name);
  const fields = [
    ...given.map(({ key, name, type }) => ({ key, type, value: name })),
    ...(type.kind === "buffer" ? derivedFields(module, type, sizes) : []),
  ];
  const body = fields.map(({ key, value }) => js.set(js.member(THIS, key), value));
  return [
    ...fields.map(({ key, type }) => declaredField(key, type)),
    { kind: "method", key: "constructor", parameters: given.map(({ name, type }) => ({ name, type })), body },
  ];
}

function fieldTypes(module: NaiveModule, type: ClassType): js.Type[] {
  if (type.kind === "buffer") return layoutOf(type.element).columns.map(({ scalar }) => arrayType(scalar));
  if (type.kind === "enum") return [NUMBER, js.unionType(...type.variants.map((variant) => typeOf(module, variant)))];
  if (type.kind === "array" && isLongArray(type)) return [js.arrayType(typeOf(module, type.element))];
  return partsOf(type).map((part) => typeOf(module, part));
}

/** The number of elements in a grid, and what a new buffer does not have: a border, and the positions of a view. */
function derivedFields(
  module: NaiveModule,
  type: BufferType,
  extents: readonly js.Expression[],
): { key: string; type: js.Type; value: js.Expression }[] {
  const none = js.literal(null);
  const length = { key: "length", type: NUMBER, value: extents.reduce((a, b) => js.binary(a, "*", b)) };
  const finder = js.functionType([{ name: js.global("i"), type: NUMBER }], NUMBER);
  const positions = { key: POSITIONS, type: js.unionType(finder, none), value: none };
  const fields = [...(type.rank > 1 ? [length] : []), ...(module.hasGaps ? [positions] : [])];
  if (!module.hasBorders) return fields;
  return [
    ...fields,
    { key: "border", type: js.unionType(js.namedType("string"), none), value: none },
    { key: "padding", type: js.unionType(typeOf(module, type.element), none), value: none },
  ];
}
