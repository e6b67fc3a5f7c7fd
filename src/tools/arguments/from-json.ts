/** Turns JSON into the argument that an export takes for a type, or says exactly what is wrong with it. */
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { streamOf } from "../../typed/layout/encoding.ts";
import { flatScalar } from "../../typed/layout/layout.ts";
import { spellType } from "../../typed/spell.ts";
import {
  AXES,
  contains,
  isFloat,
  partsOf,
  scalarCount,
  type ArrayType,
  type BufferType,
  type Enumeration,
  type EnumType,
  type ScalarName,
  type StructType,
  type Type,
} from "../../typed/types.ts";
import { pack } from "./buffers.ts";

/** Its message starts with the way to the faulty part, such as `bodies[2].pos`. */
export class ArgumentError extends Error {}

export function fromJson(type: Type, json: unknown, place: string): unknown {
  switch (type.kind) {
    case "scalar":
      return type.enumeration ? numberFrom(type.enumeration, json, place) : scalarFrom(type.name, json, place);
    case "enum":
      return variantFrom(type, json, place);
    case "optional":
      return json === null || json === undefined ? null : fromJson(type.value, json, place);
    case "array":
      return arrayFrom(type, json, place);
    case "struct":
      return structFrom(type, json, place);
    case "buffer":
      return bufferFrom(type, json, place);
    default:
      throw new ArgumentError(`\`${place}\` is a ${spellType(type)}, which JSON cannot give`);
  }
}

/** What the JSON for a type looks like, such as `{"pos": [number, number], "age": integer}`. */
export function shapeOf(type: Type): string {
  switch (type.kind) {
    case "scalar":
      if (type.enumeration) return namesOf(type.enumeration);
      return type.name === "bool" ? "boolean" : isFloat(type.name) ? "number" : "integer";
    case "enum":
      return `{"kind": ${namesOf(type)}, …}`;
    case "optional":
      return `${shapeOf(type.value)} or null`;
    case "array": {
      const element = shapeOf(type.element);
      return `[${type.length <= 4 ? Array(type.length).fill(element).join(", ") : `${type.length} × ${element}`}]`;
    }
    case "struct":
      return `{${type.fields.map((field) => `"${field.name}": ${shapeOf(field.type)}`).join(", ")}}`;
    case "buffer":
      return `${"[".repeat(type.rank)}${shapeOf(type.element)}${", …]".repeat(type.rank)}`;
    default:
      return spellType(type);
  }
}

function scalarFrom(name: ScalarName, json: unknown, place: string): number | boolean {
  if (name === "bool") return typeof json === "boolean" ? json : refuse(place, "true or false", json);
  if (isFloat(name)) {
    if (json === "NaN" || json === "Infinity" || json === "-Infinity") return Number(json);
    return typeof json === "number" ? json : refuse(place, "a number", json);
  }
  const [lowest, highest] = INTEGER_RANGES[name];
  if (typeof json === "number" && Number.isInteger(json) && json >= lowest && json <= highest) return json + 0;
  return refuse(place, `a whole number from ${lowest} to ${highest}`, json);
}

/** A variant may be given by its name or by its number. */
function numberFrom(type: Enumeration, json: unknown, place: string): number {
  return (
    type.variants.find(({ name, value }) => name === json || value === json)?.value ??
    refuse(place, `${namesOf(type)}, or its number`, json)
  );
}

function variantFrom(type: EnumType, json: unknown, place: string): unknown {
  if (!isObject(json)) return refuse(place, "an object with a `kind`", json);
  const { kind, ...fields } = json;
  const variant = type.variants.find(({ name }) => name === kind) ?? refuse(`${place}.kind`, namesOf(type), kind);
  return { kind, ...(structFrom(variant, fields, place) as object) };
}

function namesOf({ variants }: Enumeration | EnumType): string {
  return variants.map(({ name }) => `"${name}"`).join(" | ");
}

function arrayFrom(type: ArrayType, json: unknown, place: string): unknown[] {
  const isFlatMatrix = type.role === "matrix" && Array.isArray(json) && !json.some(Array.isArray);
  const [element, length] = isFlatMatrix
    ? [(type.element as ArrayType).element, scalarCount(type)]
    : [type.element, type.length];
  if (!Array.isArray(json) || json.length !== length) {
    const expected = `${length} ${type.role === "matrix" && !isFlatMatrix ? "columns" : "elements"}`;
    return refuse(place, `an array of ${expected}`, json);
  }
  const elements = json.map((part, i) => fromJson(element, part, `${place}[${i}]`));
  return flatScalar(type) ? elements.flat() : elements;
}

function structFrom(type: StructType, json: unknown, place: string): unknown {
  if (!isObject(json)) return refuse(place, `an object with the fields of ${type.name}`, json);
  const stray = Object.keys(json).find((key) => !type.fields.some((field) => field.name === key));
  if (stray !== undefined) throw new ArgumentError(`\`${place}\` has a field \`${stray}\`, but ${type.name} has none`);
  const given = new Map(Object.entries(json));
  return Object.fromEntries(
    type.fields.map(({ name, type }) => [name, fromJson(type, given.get(name), `${place}.${name}`)]),
  );
}

/** A grid is nested rows, or its extents and `data`. */
function bufferFrom(type: BufferType, json: unknown, place: string): unknown {
  const scalars: number[] = [];
  const extents: number[] = [];
  if (type.rank === 1) {
    extents.push(readElements(type.element, json, place, scalars));
  } else if (isObject(json)) {
    for (const axis of AXES.slice(0, type.rank)) {
      extents.push(Number(scalarFrom("u32", json[axis], `${place}.${axis}`)));
    }
    const count = readElements(type.element, json.data, `${place}.data`, scalars);
    if (count !== extents.reduce((product, extent) => product * extent)) {
      throw new ArgumentError(`\`${place}.data\` must hold ${extents.join(" × ")} elements, but holds ${count}`);
    }
  } else {
    const readRows = (rows: unknown, axis: number, at: string): void => {
      if (!Array.isArray(rows)) return refuse(at, axis === 0 ? "a row" : "an array of rows", rows);
      const extent = axis === 0 ? readElements(type.element, rows, at, scalars) : rows.length;
      extents[axis] ??= extent;
      if (extent !== extents[axis]) refuse(at, `as long as the first, with ${extents[axis]} elements`, rows);
      if (axis > 0) rows.forEach((row, i) => readRows(row, axis - 1, `${at}[${i}]`));
    };
    readRows(json, type.rank - 1, place);
  }

  const allExtents = Array.from({ length: type.rank }, (_, axis) => extents[axis] ?? 0);
  return pack(type, allExtents, streamOf(scalars));
}

/** Adds the scalars of a list, and counts its elements. They may be given one by one, or as bare numbers. */
function readElements(element: Type, json: unknown, place: string, scalars: number[]): number {
  if (!Array.isArray(json)) return refuse(place, "an array", json);
  if (json.some((part) => typeof part === "object") || contains(element, ({ kind }) => kind === "enum")) {
    json.forEach((part, i) => addScalars(element, fromJson(element, part, `${place}[${i}]`), scalars));
    return json.length;
  }
  const types = scalarTypes(element);
  if (json.length % types.length !== 0) refuse(place, `an array of ${types.length} numbers for each element`, json);
  json.forEach((part, i) => scalars.push(Number(fromJson(types[i % types.length], part, `${place}[${i}]`))));
  return json.length / types.length;
}

function addScalars(type: Type, value: unknown, scalars: number[]): void {
  if (type.kind === "struct") {
    for (const field of type.fields) addScalars(field.type, (value as Record<string, unknown>)[field.name], scalars);
  } else if (type.kind === "enum") {
    const variant = type.variants.findIndex(({ name }) => name === (value as { kind: string }).kind);
    scalars.push(variant);
    addScalars(type.variants[variant], value, scalars);
  } else if (type.kind === "array" && Array.isArray(value)) {
    for (const part of value) addScalars(type.element, part, scalars);
  } else {
    scalars.push(Number(value));
  }
}

function scalarTypes(type: Type): Type[] {
  return type.kind === "array" || type.kind === "struct" ? partsOf(type).flatMap(scalarTypes) : [type];
}

function isObject(json: unknown): json is Record<string, unknown> {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

function refuse(place: string, expected: string, json: unknown): never {
  throw new ArgumentError(`\`${place}\` must be ${expected}, but is ${described(json)}`);
}

function described(json: unknown): string {
  if (json === undefined) return "missing";
  if (Array.isArray(json)) return `an array of ${json.length}`;
  if (isObject(json)) return "an object";
  return typeof json === "string" ? JSON.stringify(json.slice(0, 40)) : String(json);
}
