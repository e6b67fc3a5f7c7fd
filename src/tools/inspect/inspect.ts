/** What became of a source at each stage of the pipeline, for `nkc inspect` and the playground. */
import { parse } from "../../../grammar/parse.ts";
import { analyze, type Analysis } from "../../analyze.ts";
import { signaturesOf, type Signature } from "../arguments/signature.ts";
import { finish, type CompileResult } from "../../compile.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { Mark } from "../../emit/print/layout.ts";
import type { IrProgram } from "../../ir/ir.ts";
import { listFunction } from "../../ir/print.ts";
import type { CompileOptions } from "../../options.ts";
import type { Program } from "../../typed/tree.ts";
import { accountOf, type AccountLine } from "./account.ts";
import { lineAt, listGenerated, spansBehind, type Listing } from "./listing.ts";
import { narrowAnalysis, narrowProgram } from "./narrow.ts";
import { listSyntax, listTyped } from "./trees.ts";
import { listWebAssembly } from "./wasm.ts";

export interface Inspection {
  readonly diagnostics: readonly Diagnostic[];
  /** Of every exported function, even when only one is inspected. */
  readonly signatures: readonly Signature[];
  /** Why each export that has no signature has none. */
  readonly withheld?: ReadonlyMap<string, string>;
  /** The text of the entry file, then of each file that the output or the account mentions, by name. */
  readonly sources: ReadonlyMap<string, string>;
  readonly account: readonly AccountLine[];
  /** In the order that they run. Each is printed when it is asked for. After an error there are none. */
  readonly stages: ReadonlyMap<string, () => Listing>;
}

/** With `only`, all is cut down to that export. */
export function inspect(source: string, options: CompileOptions = {}, only?: string): Inspection {
  const programs = new Map<string, IrProgram>();
  const whole = analyze(source, { ...options, style: "optimized", format: "ts" }, (stage, program) => {
    programs.set(stage, only === undefined ? program : narrowProgram(program, only));
  });
  const narrowed = (analysis: Analysis): Analysis => (only === undefined ? analysis : narrowAnalysis(analysis, only));
  const analysis = narrowed(whole);
  const result = finishWithMarks(analysis);
  const { diagnostics } = result;
  if (!analysis.checked || result.code === "") {
    return { diagnostics, signatures: [], sources: new Map(), account: [], stages: new Map() };
  }

  const { program } = analysis.checked;
  const naive = (): Analysis => narrowed(analyze(source, { ...options, style: "naive", format: "ts" }));
  const stages = new Map<string, () => Listing>([
    ["parse", () => listSyntax(parse(program.file).module, only)],
    ["check", () => listTyped(program)],
    ...[...programs].map(([name, ir]) => [name, () => listIr(ir)] as const),
    ["wasm", () => listWebAssembly(analysis)],
    ["optimized", () => listResult(result)],
    ["naive", () => listResult(finishWithMarks(naive()))],
  ]);
  return {
    diagnostics,
    signatures: signaturesOf(whole),
    withheld: whole.checked?.program.withheld,
    sources: sourcesOf(program, analysis, result),
    account: accountOf(analysis.notes, program.file),
    stages,
  };
}

function listIr(program: IrProgram): Listing {
  const lines = [...program.functions.values()].flatMap((fn) => [
    lineAt(""),
    ...listFunction(fn).map(({ text, span }) => lineAt(text, span)),
  ]);
  return { language: "ir", lines: lines.slice(1) };
}

interface Marked extends CompileResult {
  readonly marks: readonly Mark[];
}

function finishWithMarks(analysis: Analysis): Marked {
  let marks: readonly Mark[] = [];
  const result = finish(analysis, (all) => (marks = all));
  return { ...result, marks };
}

function listResult({ code, marks, diagnostics }: Marked): Listing {
  if (code !== "") return listGenerated(code, marks);
  return { language: "typescript", lines: diagnostics.map(({ code, message }) => lineAt(`// ${code}: ${message}`)) };
}

function sourcesOf(program: Program, { notes }: Analysis, { marks }: Marked): Map<string, string> {
  const spans = spansBehind([...marks, ...notes].map(({ span }) => span));
  const files = new Set([program.file, ...[...spans].map(({ file }) => file)]);
  return new Map([...files].map(({ name, text }) => [name, text]));
}
