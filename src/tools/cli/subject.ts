/** The file and the export that `inspect`, `run` and `bench` are about. */
import { analyze } from "../../analyze.ts";
import { signaturesOf, type Signature } from "../arguments/signature.ts";
import { finish } from "../../compile.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { isError } from "../host/file-diagnostic.ts";
import { load } from "../host/load.ts";
import type { BuildOptions, CompileOptions } from "../../options.ts";
import type { Program } from "../../typed/tree.ts";
import { faultOfFile } from "../host/inputs.ts";
import { CommandError, Status } from "./status.ts";
import { printDiagnostics } from "./terminal.ts";

export interface Compiled {
  /** JavaScript. */
  readonly code: string;
  readonly signatures: readonly Signature[];
  readonly withheld?: Program["withheld"];
  readonly diagnostics: readonly Diagnostic[];
}

/** Errors in the file end the command. Warnings are left to the caller. */
export function loadOrStop<Result extends { readonly diagnostics: readonly Diagnostic[] }>(
  file: string,
  stage: (source: string, options: CompileOptions) => Result,
): Result {
  const fault = faultOfFile(file);
  const { result, diagnostics } = fault
    ? { result: undefined, diagnostics: [{ ...fault, hint: "name one .nk file" }] }
    : load(file, stage);
  if (result && !diagnostics.some(isError)) return result;
  printDiagnostics(diagnostics);
  throw new CommandError(Status.badInput);
}

export function compileOrStop(file: string, options: BuildOptions): Compiled {
  return loadOrStop(file, (source, where) => {
    const analysis = analyze(source, { ...options, ...where, format: "js" });
    const { code, diagnostics } = finish(analysis);
    return { code, diagnostics, signatures: signaturesOf(analysis), withheld: analysis.checked?.program.withheld };
  });
}

export function findExport(
  { signatures, withheld }: Pick<Compiled, "signatures" | "withheld">,
  name: string,
  file: string,
): Signature {
  const signature = signatures.find((candidate) => candidate.name === name);
  if (signature) return signature;
  const names = signatures.map((candidate) => candidate.name);
  throw new CommandError(
    Status.wrongUsage,
    `${file} gives TypeScript no function \`${name}\``,
    withheld?.get(name) ?? `it gives ${names.join(", ") || "none"}; a constant must be wrapped in a function first`,
  );
}
