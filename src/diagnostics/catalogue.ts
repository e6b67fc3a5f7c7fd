/** Every diagnostic that nkc can give, by topic. `docs/diagnostics.md` is written from this list. */
import { callProblems } from "./catalogue/calls.ts";
import { commandProblems } from "./catalogue/commands.ts";
import { derivativeProblems } from "./catalogue/derivatives.ts";
import { enumProblems } from "./catalogue/enums.ts";
import { exportProblems } from "./catalogue/exports.ts";
import { inputProblems } from "./catalogue/input.ts";
import { nameProblems } from "./catalogue/names.ts";
import { optimizerProblems } from "./catalogue/optimize.ts";
import { placeProblems } from "./catalogue/places.ts";
import { simdProblems } from "./catalogue/simd.ts";
import { specializeProblems } from "./catalogue/specialize.ts";
import { statementProblems } from "./catalogue/statements.ts";
import { syntaxProblems } from "./catalogue/syntax.ts";
import { typeProblems } from "./catalogue/types.ts";
import type { CatalogueEntry } from "./problem.ts";

export const catalogue: Readonly<Record<string, Readonly<Record<string, CatalogueEntry>>>> = {
  "Files and limits": inputProblems,
  Syntax: syntaxProblems,
  "Names and modules": nameProblems,
  Types: typeProblems,
  Calls: callProblems,
  Statements: statementProblems,
  "Names for places": placeProblems,
  Exports: exportProblems,
  "Enums and layouts": enumProblems,
  "Compile-time evaluation and inlining": specializeProblems,
  Unrolling: optimizerProblems,
  Derivatives: derivativeProblems,
  "SIMD and threads": simdProblems,
  "Commands and plugins": commandProblems,
};
