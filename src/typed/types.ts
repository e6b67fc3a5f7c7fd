/** The types of nk, once every generic and alias is resolved. */

/** What arithmetic is done in. */
export type ValueScalar = "f64" | "f32" | "i32" | "u32" | "bool";
/** Storage only: a value of one of these is an `i32` that is known to fit. */
export type NarrowScalar = "u8" | "i8" | "u16" | "i16";
export type ScalarName = ValueScalar | NarrowScalar;

export type Type =
  | ScalarType
  | ArrayType
  | StructType
  | EnumType
  | BufferType
  | OptionalType
  | FunctionType
  | { readonly kind: "string" }
  | { readonly kind: "null" }
  | { readonly kind: "void" }
  /** Stands for something already reported. A program that holds one never leaves the checker. */
  | { readonly kind: "error" };

export interface ScalarType {
  readonly kind: "scalar";
  readonly name: ScalarName;
  /** An `f64` made only of literals, which has yet to take the type of its place. */
  readonly untyped?: "integer" | "decimal";
  /** Makes it an enum without fields. Only the checker, and the types that TypeScript sees, tell that from its integer. */
  readonly enumeration?: Enumeration;
}

/** There is one object for each enum, so these compare by identity. */
export interface Enumeration {
  readonly name: string;
  readonly variants: readonly { readonly name: string; readonly value: number; readonly doc?: string }[];
  readonly doc?: string;
}

/** An enum with fields. Each variant is a struct, which may have none. These compare by identity. */
export interface EnumType {
  readonly kind: "enum";
  readonly name: string;
  readonly variants: readonly StructType[];
  readonly doc?: string;
}

/** A tag, and payloads of which it says which is there. An optional's is a `bool`, and an enum's counts the variants. */
export type TaggedType = OptionalType | EnumType;

export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  /** At least 1. */
  readonly length: number;
  /** The elements of a matrix are its columns, each a plain array. */
  readonly role: "plain" | "matrix" | "quaternion";
}

/** There is one object for each struct and set of generic arguments, so these compare by identity. */
export interface StructType {
  readonly kind: "struct";
  readonly name: string;
  readonly arguments: readonly (Type | number)[];
  readonly fields: readonly Field[];
  readonly elementwise: boolean;
  readonly soa: boolean;
  /** What `@layout` names. */
  readonly layout?: LayoutRules;
  readonly doc?: string;
}

export const LAYOUT_RULES = ["c", "std430", "std140"] as const;
export type LayoutRules = (typeof LAYOUT_RULES)[number];

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly doc?: string;
}

/** A buffer, a range, a grid or a list. */
export interface BufferType {
  readonly kind: "buffer";
  readonly element: Type;
  readonly rank: 1 | 2 | 3;
  /** A place of this type can change its length. Its value is that of a buffer. The rank is 1. */
  readonly list?: true;
}

export interface OptionalType {
  readonly kind: "optional";
  readonly value: Type;
}

export interface FunctionType {
  readonly kind: "function";
  readonly parameters: readonly { readonly name?: string; readonly type: Type }[];
  readonly result: Type;
}

export function isNarrow(name: ScalarName): name is NarrowScalar {
  return name === "u8" || name === "i8" || name === "u16" || name === "i16";
}

export function isFloat(name: ScalarName): name is "f64" | "f32" {
  return name === "f64" || name === "f32";
}

/** The type that a stored scalar is read as. */
export function widened(name: ScalarName): ValueScalar {
  return isNarrow(name) ? "i32" : name;
}

/** What a buffer or grid of each rank calls its extents, x first. */
export const EXTENT_NAMES = { 1: ["length"], 2: ["width", "height"], 3: ["width", "height", "depth"] } as const;
export const AXES = EXTENT_NAMES[3];

/** The typed array that holds each scalar. */
export const ARRAY_CLASSES = {
  f64: Float64Array,
  f32: Float32Array,
  i32: Int32Array,
  u32: Uint32Array,
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  bool: Uint8Array,
} as const satisfies Record<ScalarName, unknown>;

/** The types of a fixed array's elements, or of a struct's fields. */
export function partsOf(type: ArrayType | StructType): readonly Type[] {
  return type.kind === "struct" ? type.fields.map((field) => field.type) : Array<Type>(type.length).fill(type.element);
}

/** What an optional holds. Any other type is itself. */
export function withoutOptional(type: Type): Type {
  return type.kind === "optional" ? type.value : type;
}

export function isTagged(type: Type): type is TaggedType {
  return type.kind === "optional" || type.kind === "enum";
}

/** The enum that a type is, with fields or without. */
export function enumOf(type: Type): EnumType | Enumeration | undefined {
  return type.kind === "enum" ? type : type.kind === "scalar" ? type.enumeration : undefined;
}

/** What a tagged type may hold: an optional's value, or the fields of each variant. Any other type has no payloads. */
export function payloadsOf(type: Type): readonly Type[] {
  return type.kind === "optional" ? [type.value] : type.kind === "enum" ? type.variants : [];
}

/** Remembers the answer for each struct, since one that is nested n deep may be met 2ⁿ times. */
export function oncePerStruct<Answer>(ask: (type: StructType) => Answer): (type: StructType) => Answer {
  const answers = new WeakMap<StructType, Answer>();
  return (type) => {
    if (!answers.has(type)) answers.set(type, ask(type));
    return answers.get(type)!;
  };
}

/** How many scalars a value holds. */
export function scalarCount(type: Type): number {
  switch (type.kind) {
    case "array":
      return type.length * scalarCount(type.element);
    case "struct":
      return scalarCountOfFields(type);
    case "optional":
    case "enum":
      return payloadsOf(type).reduce((total, payload) => total + scalarCount(payload), 1);
    default:
      return 1;
  }
}

const scalarCountOfFields = oncePerStruct((type): number =>
  type.fields.reduce((total, field) => total + scalarCount(field.type), 0),
);

/** The one scalar type that a value is made of, if it can be packed into a single typed array. */
export function packedScalar(type: Type): ScalarName | undefined {
  if (type.kind === "scalar") return type.name;
  if (type.kind === "array") return packedScalar(type.element);
  return type.kind === "struct" ? packedScalarOfFields(type) : undefined;
}

const packedScalarOfFields = oncePerStruct((type): ScalarName | undefined => {
  const [first, ...rest] = type.fields.map((field) => packedScalar(field.type));
  return rest.every((name) => name === first) ? first : undefined;
});

/** Whether `type`, or any type inside it, passes `test`. A function's parameters and result are not inside it. */
export function contains(type: Type, test: (part: Type) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === "array" || type.kind === "buffer") return contains(type.element, test);
  if (type.kind === "struct") return type.fields.some((field) => contains(field.type, test));
  return payloadsOf(type).some((payload) => contains(payload, test));
}

export function isListType(type: Type): type is BufferType & { readonly list: true } {
  return type.kind === "buffer" && type.list === true;
}

/** A buffer or a grid, which unlike a list keeps its size. */
export function isFixedBuffer(type: Type): boolean {
  return type.kind === "buffer" && !type.list;
}

/** The type of what is computed from a list, which is a buffer. Any other type is itself. */
export function withoutList<Of extends Type>(type: Of): Of | BufferType {
  return isListType(type) ? { kind: "buffer", element: type.element, rank: 1 } : type;
}

/** Whether a value is a buffer, a grid or a list, or has one inside it. */
export function holdsMemory(type: Type): boolean {
  return memoryCount(type) > 0;
}

/** How many buffers, grids and lists a value holds. */
export function memoryCount(type: Type): number {
  if (type.kind === "array") return type.length * memoryCount(type.element);
  if (type.kind === "struct") return memoryCountOfFields(type);
  return type.kind === "optional" ? memoryCount(type.value) : Number(type.kind === "buffer");
}

const memoryCountOfFields = oncePerStruct((type): number =>
  type.fields.reduce((total, field) => total + memoryCount(field.type), 0),
);

/** How many bytes each scalar takes in a typed array. */
export const BYTES = { f64: 8, f32: 4, i32: 4, u32: 4, u16: 2, i16: 2, u8: 1, i8: 1, bool: 1 } as const;
