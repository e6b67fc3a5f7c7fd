/** Enums, `match` and byte layouts. */
import type { CatalogueEntry } from "../problem.ts";

export const enumProblems = {
  noVariants: {
    code: "NK0450",
    message: "the enum `{name}` needs at least one variant",
    example: "enum Tile {}",
  },
  badStorage: {
    code: "NK0451",
    message: "an enum is stored as an integer type, and {type} is not one",
    hint: "write u8, i8, u16, i16, i32 or u32",
    example: "enum Tile: f32 { Floor, Wall }",
  },
  badNumber: {
    code: "NK0452",
    message: "`{name}` would be {value}, which {why}",
    example: "enum Tile { Floor, Wall = 0 }",
  },
  numberedFields: {
    code: "NK0453",
    message: "`{name}` has variants with fields, so it has no numbers and no stored type",
    hint: "leave this out, and give a variant's number with a `match`",
    example: "enum Shape { Ball { radius: f64 }, Point = 3 }",
  },
  badField: {
    code: "NK0454",
    message: "a variant cannot have the field `{name}`, since {why}",
    example: "enum Token { Word { kind: i32 }, End }",
  },
  unknownVariant: {
    code: "NK0455",
    message: "`{type}` has no variant `{name}`",
    example: "enum Tile { Floor, Wall }\nexport fn start(): Tile = Tile.Window;",
  },
  badSubject: {
    code: "NK0456",
    message: "`match` takes an enum or an integer, but {value} is {type}",
    hint: "use `if`, or `?:`",
    example: "export fn half(x: f64): f64 = match (x) { 0 => 1, _ => x / 2 };",
  },
  missingCase: {
    code: "NK0457",
    message: "this `match` has no arm for {cases}",
    hint: "add an arm for each, or `_ => …` for all the rest",
    example: "enum Tile { Floor, Wall }\nexport fn cost(tile: Tile): i32 = match (tile) { Floor => 1 };",
  },
  deadCase: {
    code: "NK0458",
    severity: "warning",
    message: "{value} is never reached, since an earlier case takes it",
    example: "export fn score(n: i32): i32 = match (n) { 1 => 10, 1 => 5, _ => 0 };",
  },
  unevenCases: {
    code: "NK0459",
    message: "the cases of one arm must name the same fields, but only some name `{name}`",
    hint: "give them arms of their own",
    example:
      "enum Shape { Ball { r: f64 }, Point }\nexport fn size(s: Shape): f64 = match (s) { Ball { r } | Point => r };",
  },
  hasNoFields: {
    code: "NK0460",
    message: "{value} has no fields",
    hint: "leave out the braces",
    example: "enum Tile { Floor, Wall }\nexport fn start(): Tile = Tile.Wall { height: 2 };",
  },
  badLayout: {
    code: "NK0461",
    message: "{problem}",
    hint: "write one of `@layout(c)`, `@layout(std430)` and `@layout(std140)`",
    example: "@layout(packed) struct Vertex { pos: vec3f }",
  },
  notInLayout: {
    code: "NK0462",
    message: "the field `{name}` holds {type}, which `@layout({rules})` does not admit",
    example: "@layout(std430) struct Particle { pos: vec3f, age: u8 }",
  },
} satisfies Record<string, CatalogueEntry>;
