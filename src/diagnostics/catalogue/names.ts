/** Names and modules. */
import type { CatalogueEntry } from "../problem.ts";

export const nameProblems = {
  unknownName: {
    code: "NK0201",
    message: "`{name}` is not defined",
    hint: "declare it, or import it",
    example: "export fn unit(v: vec3): vec3 = normalise(v);",
  },
  unknownType: {
    code: "NK0202",
    message: "there is no type `{name}`",
    hint: "declare it with `struct` or `type`, or import it",
    example: "export fn half(x: number): f64 = x / 2;",
  },
  unknownMember: {
    code: "NK0203",
    message: "{type} has no `{name}`",
    example: "export fn depth(p: vec2): f64 = p.z;",
  },
  duplicate: {
    code: "NK0204",
    message: "`{name}` is declared twice",
    hint: "rename one of them",
    example: "const limit = 1;\nconst limit = 2;",
  },
  circular: {
    code: "NK0205",
    message: "`{name}` is defined in terms of itself",
    example: "const a = b + 1;\nconst b = a + 1;",
  },
  unknownBound: {
    code: "NK0206",
    message: "`{name}` is not a bound that this generic parameter can have",
    hint: "a type may be `T`, `T: float` or `T: floats`, and a size is `const N`",
    example: "fn twice<T: number>(x: T): T = x + x;",
  },
  missingModule: {
    code: "NK0207",
    message: 'cannot find "{from}"',
    example: 'import { area } from "./nowhere.nk";',
  },
  notExported: {
    code: "NK0208",
    message: '"{from}" does not export `{name}`',
    example: 'import { slurp } from "std/quat";',
  },
  importCycle: {
    code: "NK0209",
    message: "these imports form a cycle: {chain}",
    hint: "move what both files need into a third",
    example: 'import { area } from "./input.nk";',
  },
} satisfies Record<string, CatalogueEntry>;
