/** Prints diagnostics and summaries, in colour where that is wanted. */
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { counted } from "../../diagnostics/problem.ts";
import { renderDiagnostic } from "../../diagnostics/render.ts";
import { isError, withShortPaths } from "../host/file-diagnostic.ts";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

export type Paint = (style: keyof typeof STYLES, text: string) => string;

export function painterFor(stream: NodeJS.WriteStream): Paint {
  return wantsColour(stream) ? (style, text) => `\x1b[${STYLES[style]}m${text}\x1b[0m` : (_, text) => text;
}

/** Prints to standard error, and ends with a count. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const shown = distinct(diagnostics);
  if (shown.length === 0) return;
  const colour = wantsColour(process.stderr);
  for (const diagnostic of shown) console.error(`${renderDiagnostic(diagnostic, { colour }).trimEnd()}\n`);
  const errors = shown.filter(isError).length;
  const counts = [counted(errors, "error"), counted(shown.length - errors, "warning")];
  console.error(`Found ${counts.filter((text) => !text.startsWith("0 ")).join(" and ")}.`);
}

/** With short paths, and once each: a fault in an imported file is found from every file that imports it. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const shown = diagnostics.map(withShortPaths);
  return [...new Map(shown.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

function wantsColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return stream.isTTY === true && TERM !== "dumb";
}
