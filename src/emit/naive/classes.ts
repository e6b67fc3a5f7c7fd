/**
 * One class for each type of struct, fixed array and buffer, with just the methods that the program calls.
 * A struct, or an array of up to four, has a field for each part; a longer array keeps its parts in `items`.
 */
import { partsOf, type ArrayType, type BufferType, type StructType, type Type } from "../../typed/types.ts";
import { isObject } from "./aliasing.ts";
import { arrow, braces, call, invoke, listOf, member, nonNull, number, primary, type Term } from "./terms.ts";
import type { ClassModel, NaiveModule } from "./context.ts";

export type Aggregate = ArrayType | StructType;

export interface Method {
  readonly parameters: readonly string[];
  readonly result: string;
  readonly body: readonly string[];
  readonly modifier?: "static" | "get";
}

const LANES = ["x", "y", "z", "w"];
const VECTOR_SUFFIXES: Readonly<Record<string, string>> = { f64: "", f32: "f", i32: "i", u32: "u", bool: "b" };

export function typeText(module: NaiveModule, type: Type): string {
  switch (type.kind) {
    case "scalar":
      return type.name === "bool" ? "boolean" : "number";
    case "array":
    case "struct":
    case "buffer":
      return classOf(module, type).name;
    case "optional":
      return `${type.value.kind === "function" ? `(${typeText(module, type.value)})` : typeText(module, type.value)} | null`;
    case "function": {
      const parameters = type.parameters.map((parameter, k) => `p${k}: ${typeText(module, parameter.type)}`);
      return `(${parameters.join(", ")}) => ${typeText(module, type.result)}`;
    }
    default:
      return type.kind;
  }
}

export function classOf(module: NaiveModule, type: Aggregate | BufferType): ClassModel {
  const key = keyOf(module, type);
  let model = module.classes.get(key);
  if (!model) {
    const name = module.builder.name(type.kind === "struct" ? `${type.name}Value` : titleOf(type));
    const taken = new Set(["constructor", ...(type.kind === "buffer" ? [] : fieldNames(type))]);
    model = { name, type, methods: new Map(), taken, head: [], members: [] };
    module.classes.set(key, model);
    module.unfinished.push(model);
    module.builder.add({ kind: "code", code: [model.head, { indented: model.members }, "}"] });
  }
  return model;
}

/** The name of a class's method for `key`, which `write` makes the first time. */
export function methodOf(
  module: NaiveModule,
  type: Aggregate | BufferType,
  hint: string,
  key: string,
  write: () => Method,
): string {
  const model = classOf(module, type);
  let name = model.methods.get(`${hint} ${key}`);
  if (name === undefined) {
    name = freeName(model.taken, hint);
    model.methods.set(`${hint} ${key}`, name);
    model.members.push("", methodText(name, write()).split("\n"));
  }
  return name;
}

export function methodText(name: string, { modifier, parameters, result, body }: Method): string {
  return `${modifier ? `${modifier} ` : ""}${name}(${parameters.join(", ")}): ${result} ${braces(body)}`;
}

/** Equal for types that share a class. An array's role and a buffer's rank make no difference. */
export function keyOf(module: NaiveModule, type: Type): string {
  switch (type.kind) {
    case "scalar":
      return type.name;
    case "array":
      return `${keyOf(module, type.element)}[${type.length}]`;
    case "buffer":
      return `${keyOf(module, type.element)}[]`;
    case "optional":
      return `${keyOf(module, type.value)}?`;
    case "struct":
      if (!module.structs.includes(type)) module.structs.push(type);
      return `#${module.structs.indexOf(type)}`;
    default:
      return `(${typeText(module, type)})`;
  }
}

export function titleOf(type: Type): string {
  switch (type.kind) {
    case "struct":
      return type.name;
    case "buffer":
      return `${titleOf(type.element)}Buffer`;
    case "optional":
      return `Optional${titleOf(type.value)}`;
    case "array": {
      const { element, length } = type;
      const scalar = element.kind === "array" ? element.element : element;
      const suffix = scalar.kind === "scalar" && length <= 4 ? VECTOR_SUFFIXES[scalar.name] : undefined;
      if (suffix === undefined) return `${titleOf(element)}x${length}`;
      if (element.kind !== "array") return `Vec${length}${suffix}`;
      return `Mat${length}${element.length === length ? "" : `x${element.length}`}${suffix}`;
    }
    default:
      return (type.kind === "scalar" ? type.name : type.kind).replace(/^./, (first) => first.toUpperCase());
  }
}

export function isList(type: Aggregate): boolean {
  return type.kind === "array" && type.length > LANES.length;
}

export function construct(module: NaiveModule, type: Aggregate, parts: readonly Term[]): Term {
  return call(`new ${classOf(module, type).name}`, ...(isList(type) ? [primary(`[${listOf(parts)}]`)] : parts));
}

export function partOf(value: Term, type: Aggregate, position: number): Term {
  return isList(type) ? itemOf(value, number(position)) : member(value, fieldNames(type)[position]);
}

export function itemOf(list: Term, position: Term): Term {
  return nonNull(primary(`${member(list, "items").text}[${position.text}]`));
}

/** An array's elements as a JavaScript array. */
export function itemsOf(module: NaiveModule, value: Term, type: ArrayType): Term {
  if (isList(type)) return member(value, "items");
  const name = methodOf(module, type, "items", "", () => ({
    modifier: "get",
    parameters: [],
    result: `Array<${typeText(module, type.element)}>`,
    body: [`return [${listOf(partsOf(type).map((_, k) => partOf(THIS, type, k)))}];`],
  }));
  return member(value, name);
}

/** A method's body that builds a value part by part. `take` gives the matching part of another value. */
export function buildByParts(
  module: NaiveModule,
  type: Aggregate,
  make: (part: Type, take: (value: Term, from: Aggregate) => Term, position: Term) => Term,
): string[] {
  if (type.kind === "struct" || !isList(type)) {
    const parts = partsOf(type).map((part, k) => make(part, (value, from) => partOf(value, from, k), number(k)));
    return [`return ${construct(module, type, parts).text};`];
  }
  const item = make(type.element, (value) => itemOf(value, primary("k")), primary("k"));
  return [
    `const items: Array<${typeText(module, type.element)}> = [];`,
    `for (let k = 0; k < ${type.length}; k++) items.push(${item.text});`,
    `return new ${classOf(module, type).name}(items);`,
  ];
}

export function cloneOf(module: NaiveModule, value: Term, type: Type): Term {
  if (!isObject(type)) return value;
  if (type.kind === "optional") return mapPresent(module, value, type.value, (it) => cloneOf(module, it, type.value));
  if (type.kind !== "array" && type.kind !== "struct") return invoke(value, "clone");
  const name = methodOf(module, type, "clone", "", () => ({
    parameters: [],
    result: typeText(module, type),
    body: buildByParts(module, type, (part, take) => cloneOf(module, take(THIS, type), part)),
  }));
  return invoke(value, name);
}

export function mapPresent(module: NaiveModule, optional: Term, type: Type, change: (value: Term) => Term): Term {
  const callback = arrow(`(value: ${typeText(module, type)})`, change(primary("value")).text);
  return call(module.use("mapOptional"), optional, callback);
}

export function elementAt(module: NaiveModule, value: Term, type: ArrayType, index: Term, where: Term): Term {
  const name = methodOf(module, type, "at", "", () => ({
    parameters: ["index: number", "where: string"],
    result: typeText(module, type.element),
    body: byIndex(module, type, (part) => `return ${part.text};`),
  }));
  return invoke(value, name, index, where);
}

export function setElement(module: NaiveModule, target: Term, type: ArrayType, operands: readonly Term[]): Term {
  const name = methodOf(module, type, "set", "", () => ({
    parameters: ["index: number", `value: ${typeText(module, type.element)}`, "where: string"],
    result: "void",
    body: byIndex(module, type, (part) => `${part.text} = value;${isList(type) ? "" : " return;"}`),
  }));
  return invoke(target, name, ...operands);
}

/** Gives an object the parts of another, for a `mut` parameter, whose object is the caller's. */
export function assignInPlace(module: NaiveModule, target: Term, type: Aggregate, value: Term): Term {
  const name = methodOf(module, type, "assign", "", () => ({
    parameters: [`other: ${typeText(module, type)}`],
    result: "void",
    body: fieldNames(type).map((field) => `this.${field} = other.${field};`),
  }));
  return invoke(target, name, value);
}

export const THIS = primary("this");

function byIndex(module: NaiveModule, type: ArrayType, use: (part: Term) => string): string[] {
  const index = primary(`${module.use("validIndex")}(index, ${type.length}, where)`);
  if (isList(type)) return [use(itemOf(THIS, index))];
  const label = (k: number): string => (k === type.length - 1 ? "default" : `case ${k}`);
  return [
    `switch (${index.text}) ${braces(partsOf(type).map((_, k) => `${label(k)}: ${use(partOf(THIS, type, k))}`))}`,
  ];
}

/** Writes the heading, fields and constructor. */
export function finishValueClass(module: NaiveModule, model: ClassModel, type: Aggregate): void {
  const names = fieldNames(type);
  const types =
    type.kind === "array" && isList(type)
      ? [`Array<${typeText(module, type.element)}>`]
      : partsOf(type).map((part) => typeText(module, part));
  // A field may have a name that a parameter may not.
  const scope = module.builder.scope();
  const parameters = names.map((name) => scope.name(name));
  const head = `constructor(${parameters.map((name, k) => `${name}: ${types[k]}`).join(", ")})`;
  const constructor = `${head} ${braces(names.map((name, k) => `this.${name} = ${parameters[k]};`))}`;
  model.head.push(`class ${model.name} {`, {
    indented: [names.map((name, k) => `${name}: ${types[k]};`), "", constructor.split("\n")],
  });
}

function fieldNames(type: Aggregate): string[] {
  if (type.kind === "array") return isList(type) ? ["items"] : LANES.slice(0, type.length);
  const taken = new Set(["constructor", "__proto__"]);
  return type.fields.map((field) => freeName(taken, field.name));
}

function freeName(taken: Set<string>, hint: string): string {
  let name = hint;
  for (let count = 2; taken.has(name); count++) name = `${hint}${count}`;
  taken.add(name);
  return name;
}
