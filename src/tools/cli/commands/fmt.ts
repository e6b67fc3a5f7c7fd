/** `nkc fmt`: formats files in place. One that has an error is left as it is, and the others are still formatted. */
import fs from "node:fs";
import path from "node:path";
import { parse } from "../../../../grammar/parse.ts";
import { commandProblems } from "../../../diagnostics/catalogue/commands.ts";
import type { Diagnostic } from "../../../diagnostics/diagnostic.ts";
import { counted } from "../../../diagnostics/problem.ts";
import { toDiagnostics } from "../../../diagnostics/publish.ts";
import { problemFromSyntax } from "../../../diagnostics/syntax.ts";
import { format } from "../../format/format.ts";
import type { FormatOptions } from "../../format/options.ts";
import { fileDiagnostic, reasonOf, shortPath } from "../../host/file-diagnostic.ts";
import { formatOptionsFor, isIgnoredByPrettier } from "../../host/format-options.ts";
import { readSource } from "../../host/read.ts";
import { openForEditing, rewrite } from "../../host/rewrite.ts";
import { findInputs } from "../../host/inputs.ts";
import { Status } from "../status.ts";
import { printDiagnostics } from "../terminal.ts";

export async function fmt(paths: readonly string[], { check = false }: { readonly check?: boolean }): Promise<Status> {
  const { inputs, diagnostics } = findInputs(paths);
  let [seen, changed] = [0, 0];
  for (const { path: file } of inputs) {
    if (await isIgnoredByPrettier(file)) continue;
    seen++;
    const outcome = await formatFile(file);
    if (!Buffer.isBuffer(outcome)) diagnostics.push(...outcome);
    else if (check) diagnostics.push(fileDiagnostic(file, commandProblems.unformatted));
    else {
      try {
        rewrite(file, outcome);
        console.log(shortPath(file));
        changed++;
      } catch (failure) {
        const details = { output: shortPath(file), reason: reasonOf(failure) };
        diagnostics.push(fileDiagnostic(file, commandProblems.unwritable, details));
      }
    }
  }
  printDiagnostics(diagnostics);
  if (diagnostics.length > 0) return Status.badInput;
  console.log(
    changed > 0 ? `Formatted ${counted(changed, "file")}.` : `Nothing to change in ${counted(seen, "file")}.`,
  );
  return Status.success;
}

/** The file's new bytes, or else why there are none, which is nothing if it is formatted already. */
async function formatFile(file: string): Promise<Buffer | readonly Diagnostic[]> {
  const text = readSource(file);
  if (text === undefined) return [fileDiagnostic(file, commandProblems.unreadable)];
  // Errors are found in the text as the compiler decodes it, so that they are the ones that `check` reports.
  const source = { path: file, name: path.basename(file), text, library: false };
  const { problems: slips } = parse(source);
  if (slips.length > 0) return toDiagnostics(slips.map(problemFromSyntax));

  let options: Partial<FormatOptions>;
  try {
    options = await formatOptionsFor(file);
  } catch (failure) {
    return [fileDiagnostic(file, commandProblems.badFormatOptions, { reason: reasonOf(failure).split("\n")[0] })];
  }
  const bytes = fs.readFileSync(file);
  const editable = openForEditing(bytes);
  if (!editable) return [fileDiagnostic(file, commandProblems.cutShort)];
  const { text: formatted, problems } = format({ ...source, text: editable.text }, options);
  if (problems.length > 0) return toDiagnostics(problems);
  return formatted === editable.text ? [] : editable.encode(formatted);
}
