/** The types that generated programs use. They are described here afresh, and share nothing with the checker's. */

export type ScalarName = "f64" | "f32" | "i32" | "u32" | "bool" | "u8" | "i8" | "u16" | "i16";

/** Two types are the same if their `text` is. */
export type Type = { readonly text: string; readonly bytes?: Bytes } & (
  | { readonly kind: "scalar"; readonly name: ScalarName }
  | { readonly kind: "array"; readonly element: Type; readonly length: number; readonly role?: "matrix" | "quaternion" }
  | { readonly kind: "struct"; readonly name: string; readonly fields: readonly Field[]; readonly soa: boolean }
  /** `numbers` are those of an enum without fields. */
  | {
      readonly kind: "enum";
      readonly name: string;
      readonly variants: readonly Variant[];
      readonly numbers?: readonly number[];
    }
  | { readonly kind: "optional"; readonly value: Type }
  | { readonly kind: "buffer"; readonly element: Type; readonly rank: number; readonly list?: true }
  | { readonly kind: "function"; readonly parameters: readonly Type[]; readonly result: Type }
);

export type TypeOf<Kind extends Type["kind"]> = Extract<Type, { kind: Kind }>;

export interface Field {
  readonly name: string;
  readonly type: Type;
}

export interface Variant {
  readonly name: string;
  readonly fields: readonly Field[];
}

/** For a type whose buffers cross as bytes: its stride, and each scalar's offset, type and, for an enum, valid numbers. */
export interface Bytes {
  readonly stride: number;
  /** For an enum with fields: zeroes what the variant of one element does not use, as writing an element does. */
  readonly clearSpare?: (element: Uint8Array) => void;
  readonly cells: readonly (readonly [offset: number, scalar: ScalarName, numbers?: readonly number[]])[];
}

export const scalar = (name: ScalarName): TypeOf<"scalar"> => ({ kind: "scalar", name, text: name });
export const [F64, F32, I32, U32, BOOL, U8] = (["f64", "f32", "i32", "u32", "bool", "u8"] as const).map(scalar);
export const NUMBERS = [F64, F32, I32, U32];
export const NARROWS = [U8, U8, scalar("i8"), scalar("u16"), scalar("i16")];

const SUFFIXES: Partial<Record<ScalarName, string>> = { f64: "", f32: "f", i32: "i", u32: "u" };

export function array(element: Type, length: number): TypeOf<"array"> {
  const suffix = element.kind === "scalar" && length >= 2 && length <= 4 ? SUFFIXES[element.name] : undefined;
  const text = suffix === undefined ? `${element.text}[${length}]` : `vec${length}${suffix}`;
  return { kind: "array", element, length, text };
}

export function matrix(float: TypeOf<"scalar">, size: number): Type {
  return { ...array(array(float, size), size), role: "matrix", text: `mat${size}${SUFFIXES[float.name]}` };
}

export function quaternion(float: TypeOf<"scalar">): Type {
  return { ...array(float, 4), role: "quaternion", text: `quat${SUFFIXES[float.name]}` };
}

export function optional(value: Type): TypeOf<"optional"> {
  return { kind: "optional", value, text: `${value.text}?` };
}

export function buffer(element: Type, rank: number): TypeOf<"buffer"> {
  return { kind: "buffer", element, rank, text: `${element.text}[${",".repeat(rank - 1)}]` };
}

export function list(element: Type): TypeOf<"buffer"> {
  return { ...buffer(element, 1), list: true, text: `list<${element.text}>` };
}

/** How long the buffers of a store are. The second of its `rows` is one longer. */
export const STORE_LENGTH = 5;

/** A struct that holds memory in every way. */
export function store(element: Type): TypeOf<"struct"> {
  const [growing, fixed] = [list(element), buffer(element, 1)];
  const fields = { items: growing, lanes: array(growing, 2), fixed, rows: array(fixed, 2), extra: optional(fixed) };
  return struct(`Store<${element.text}>`, { ...fields, count: I32 });
}

export function callback(parameters: readonly Type[], result: Type): TypeOf<"function"> {
  const text = `(${parameters.map((parameter) => parameter.text).join(", ")}) => ${result.text}`;
  return { kind: "function", parameters, result, text };
}

function struct(text: string, fields: Record<string, Type>, soa = false): TypeOf<"struct"> {
  const list = Object.entries(fields).map(([name, type]) => ({ name, type }));
  return { kind: "struct", name: text.replace(/<.*/, ""), text, fields: list, soa };
}

const BODY = struct("Body", { pos: array(F64, 3), mass: F64 });
export const PAIR = struct("Pair", { left: array(F32, 4), right: array(F32, 4) });
export const COMPLEX = struct("Complex", { re: F64, im: F64 });
const SPLIT = struct("Split", { low: F32, high: array(F32, 2) }, true);
export const RING = struct("Ring<f64, 3>", { items: array(F64, 3), next: I32 });

function enumeration(
  name: string,
  variants: Record<string, Record<string, Type>>,
  more: Pick<TypeOf<"enum">, "numbers" | "bytes">,
): TypeOf<"enum"> {
  return {
    kind: "enum",
    name,
    text: name,
    variants: Object.entries(variants).map(([own, fields]) => struct(own, fields)),
    ...more,
  };
}

/** `count` scalars in a row. */
const cells = (offset: number, name: ScalarName, count = 1): Bytes["cells"] =>
  Array.from({ length: count }, (_, i) => [offset + (i * Number(name.slice(1))) / 8, name]);

const TILES = [0, 1, 2, 7, 200];
const TILE = enumeration(
  "Tile",
  { Floor: {}, Wall: {}, Water: {}, Door: {}, Key: {} },
  { numbers: TILES, bytes: { stride: 1, cells: [[0, "u8", TILES]] } },
);
const FIGURE = enumeration(
  "Figure",
  { Ball: { radius: F32 }, Crate: { size: array(F32, 2), count: I32 }, Dot: {}, Heavy: { mass: F64, count: I32 } },
  {
    bytes: {
      stride: 24,
      clearSpare(element) {
        const [start, end] = [
          [8, 24],
          [16, 24],
          [4, 24],
          [4, 12],
        ][element[0]];
        element.fill(0, start, end);
      },
      cells: [[0, "i32", [0, 1, 2, 3]], ...cells(4, "f32", 2), ...cells(12, "i32"), ...cells(16, "f64")],
    },
  },
);
const EVENT = enumeration(
  "Event",
  { Quiet: {}, Samples: { taps: array(F64, 17), on: TILE }, Spawn: { figure: FIGURE, after: optional(I32) } },
  {},
);
export const ENUMS = [TILE, FIGURE, EVENT];

const BYTE_STRUCTS: readonly TypeOf<"struct">[] = [
  {
    ...struct("Vertex", { tag: U8, pos: array(F32, 3), uv: array(scalar("i16"), 2), id: I32, depth: F64 }),
    bytes: { stride: 32, cells: [[0, "u8"], ...cells(4, "f32", 3), ...cells(16, "i16", 2), [20, "i32"], [24, "f64"]] },
  },
  {
    ...struct("Light", { power: F32, direction: array(F32, 3), id: U32, steps: array(I32, 1) }),
    bytes: { stride: 48, cells: [[0, "f32"], ...cells(16, "f32", 3), [28, "u32"], [32, "i32"]] },
  },
  {
    ...struct("Actor", { weight: F32, figure: FIGURE }),
    bytes: {
      stride: 32,
      clearSpare: (element) => FIGURE.bytes!.clearSpare!(element.subarray(8)),
      cells: [[0, "f32"], ...FIGURE.bytes!.cells.map(([offset, ...rest]) => [offset + 8, ...rest] as const)],
    },
  },
];

/** Those that can be the elements of a buffer that TypeScript passes. */
export const STORED_STRUCTS = [
  BODY,
  PAIR,
  COMPLEX,
  struct("Particle", { pos: array(F32, 2), age: I32, tag: U8 }, true),
  struct("Chain", { head: BODY, taps: array(array(F64, 2), 3) }),
  SPLIT,
  struct("Outer", { inner: SPLIT, weight: F32 }),
  struct("Tally", { bins: array(I32, 18), total: I32 }),
  ...BYTE_STRUCTS,
];

export const STRUCTS = [
  ...STORED_STRUCTS,
  RING,
  struct("Mixed", { count: U32, weight: F32, on: BOOL, level: scalar("i16") }),
  struct("Maybe", { value: optional(F64), count: I32 }),
];

const ATTRIBUTES: Readonly<Record<string, string>> = {
  Pair: "@elementwise ",
  Particle: "@soa ",
  Split: "@soa ",
  Vertex: "@layout(c) ",
  Light: "@layout(std140) ",
};

/** What any generated program may mention, each with the word that shows that it does. */
export const SHARED_DECLARATIONS: readonly (readonly [word: string, text: string])[] = [
  ...ENUMS.map(({ name, variants, numbers }): [string, string] => {
    const list = variants.map(({ name: own, fields }, k) => {
      const inBraces = fields.map((field) => `${field.name}: ${field.type.text}`).join(", ");
      return numbers ? `${own} = ${numbers[k]}` : inBraces ? `${own} { ${inBraces} }` : own;
    });
    return [name, `enum ${name}${numbers ? ": u8" : ""} { ${list.join(", ")} }`];
  }),
  ...STRUCTS.filter((type) => type !== RING).map(({ name, fields }): [string, string] => {
    const list = fields.map((field) => `${field.name}: ${field.type.text}`).join(", ");
    return [name, `${ATTRIBUTES[name] ?? ""}struct ${name} { ${list} }`];
  }),
  ["Complex", "fn operator+(a: Complex, b: Complex): Complex = Complex { re: a.re + b.re, im: a.im + b.im };"],
  [
    "Complex",
    "fn operator*(a: Complex, b: Complex) = Complex { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };",
  ],
  ["Ring", "struct Ring<T, const N> { items: T[N], next: i32 }"],
  ["Store", "struct Store<T> { items: list<T>, lanes: list<T>[2], fixed: T[], rows: T[][2], extra: T[]?, count: i32 }"],
  [
    "push",
    "kernel push<T, const N>(mut ring: Ring<T, N>, item: T) { ring.items[mod(ring.next, N)] = item; ring.next++; }",
  ],
  ["exchange", "kernel exchange<T>(mut a: T, mut b: T) { const kept = a; a = b; b = kept; }"],
  ["twice", "fn twice<T>(f: (T) => T, x: T): T = f(f(x));"],
  ["chained", "fn chained<T>(f: (T) => T, g: (T) => T): (T) => T = x => g(f(x));"],
  ["repeated", "fn repeated<T>(const n: i32, f: (T) => T, x: T): T = n == 0 ? x : repeated(n - 1, f, f(x));"],
  ["reversed", "fn reversed<T, const N>(v: T[N]): T[N] = generate(N, i => v[N - 1 - i]);"],
];

/** How the elements of a buffer of this type lie, if that is as bytes. */
export function bytesOf(type: Type): Bytes | undefined {
  return type.kind === "array" || type.kind === "buffer" ? bytesOf(type.element) : type.bytes;
}

export function partsOf(type: Type): readonly Type[] {
  if (type.kind === "struct") return type.fields.map((field) => field.type);
  return type.kind === "array" ? Array<Type>(type.length).fill(type.element) : [];
}

/** The scalar of a number, or of a plain array of numbers at any depth. */
export function scalarOf(type: Type): TypeOf<"scalar"> | undefined {
  if (type.kind === "array" && !type.role) return scalarOf(type.element);
  return type.kind === "scalar" ? type : undefined;
}

/** The same shape, made of another scalar. */
export function reshaped(type: Type, other: Type): Type {
  return type.kind === "array" ? array(reshaped(type.element, other), type.length) : other;
}

/** Whether TypeScript sees a number or a boolean, which it cannot pass to be written. */
export function isPrimitive(type: Type): boolean {
  return type.kind === "scalar" || (type.kind === "enum" && type.numbers !== undefined);
}

export function isFloat(type: Type | undefined): boolean {
  return type?.text === "f64" || type?.text === "f32";
}

export function isNarrow(type: Type): boolean {
  return /^[iu](8|16)$/.test(scalarOf(type)?.name ?? "");
}

/** The type that a stored value is computed with. */
export function widened(type: Type): Type {
  return isNarrow(type) ? reshaped(type, I32) : type;
}

export function simplestOf(type: Type): string {
  switch (type.kind) {
    case "scalar":
      return type.name === "bool" ? "true" : `${widened(type).text}(1)`;
    case "array":
      if (type.role === "quaternion") return `${type.text}(0, 0, 0, 1)`;
      if (/^(vec|mat)\d\w?$/.test(type.text)) return `${type.text}(1)`;
      return `generate(${type.length}, each => ${simplestOf(type.element)})`;
    case "struct":
      return `${type.name} { ${type.fields.map((field) => `${field.name}: ${simplestOf(field.type)}`).join(", ")} }`;
    case "enum": {
      const [{ name, fields }] = type.variants;
      return `${type.name}.${name}${fields.map((field) => ` { ${field.name}: ${simplestOf(field.type)} }`).join("")}`;
    }
    default:
      return "null";
  }
}
