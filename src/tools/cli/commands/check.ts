/** `nkc check`: every stage but emission, and so without the wait for ts-morph. */
import { analyze } from "../../../analyze.ts";
import { counted } from "../../../diagnostics/problem.ts";
import { toDiagnostics } from "../../../diagnostics/publish.ts";
import { denyingWarnings, isError } from "../../host/file-diagnostic.ts";
import type { CompilerFlags } from "../flags.ts";
import { load } from "../../host/load.ts";
import { findInputs } from "../../host/inputs.ts";
import { Status } from "../status.ts";
import { distinct, printDiagnostics } from "../terminal.ts";

interface CheckFlags extends CompilerFlags {
  readonly json?: boolean;
  readonly denyWarnings?: boolean;
}

export function check(paths: readonly string[], flags: CheckFlags): Status {
  const found = findInputs(paths);
  const loaded = found.inputs.map((input) =>
    load(input.path, (source, options) => ({
      diagnostics: toDiagnostics(analyze(source, { ...flags, ...options }).problems),
    })),
  );
  const diagnostics = denyingWarnings(
    [found, ...loaded].flatMap((part) => part.diagnostics),
    flags.denyWarnings,
  );
  if (flags.json) console.log(JSON.stringify(distinct(diagnostics), null, 2));
  else if (diagnostics.length > 0) printDiagnostics(diagnostics);
  else console.log(`No problems in ${counted(found.inputs.length, "file")}.`);
  return diagnostics.some(isError) ? Status.badInput : Status.success;
}
