/** Diagnostics for the tools that have no form of their own for them. */
import fs from "node:fs";
import type { Diagnostic } from "../../../diagnostics/diagnostic.ts";
import { renderDiagnostic } from "../../../diagnostics/render.ts";
import { withShortPaths } from "../../host/file-diagnostic.ts";
import type { LoadedModule } from "./loader.ts";

const STANDARD_ERROR = 2;

/** Prints the warnings, and throws the errors. */
export function reportPlainly({ warnings, errors }: Pick<LoadedModule, "warnings" | "errors">): void {
  // In a thread of its own, `process.stderr` is relayed by the main one, which may have ended by then.
  if (warnings.length > 0) fs.writeSync(STANDARD_ERROR, `${rendered(warnings)}\n`);
  if (errors.length > 0) throw errorOf(errors);
}

/** Its stack is the place in the source, which the plugin's own frames would only hide. */
function errorOf(diagnostics: readonly Diagnostic[]): SyntaxError {
  const error = new SyntaxError(rendered(diagnostics));
  const [{ file, line, column }] = diagnostics;
  error.stack = `SyntaxError: ${error.message}\n    at ${file}:${line}:${column}`;
  return error;
}

export function rendered(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.map((diagnostic) => renderDiagnostic(withShortPaths(diagnostic), { colour: false })).join("\n\n");
}
