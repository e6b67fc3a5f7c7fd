/** Formats a document as `nkc fmt` would. The editor's own tab size has no say, so that saving passes `--check`. */
import path from "node:path";
import { LSPErrorCodes, ResponseError, type TextEdit } from "vscode-languageserver/node";
import type { SourceFile } from "../../../grammar/source.ts";
import { commandProblems } from "../../diagnostics/catalogue/commands.ts";
import { toRange } from "../editor/positions.ts";
import type { FormatOptions } from "../format/options.ts";
import { fileDiagnostic, reasonOf } from "../host/file-diagnostic.ts";
import { formatOptionsFor } from "../host/format-options.ts";

/** A file with syntax errors gets no edits, and its diagnostics say why. */
export async function formattingEdits(file: SourceFile): Promise<TextEdit[]> {
  const { format } = await import("../format/format.ts");
  const { text } = format(file, { endOfLine: "auto", ...(await optionsFor(file)) });
  return text === file.text ? [] : [{ range: toRange({ file, start: 0, end: file.text.length }), newText: text }];
}

async function optionsFor(file: SourceFile): Promise<Partial<FormatOptions>> {
  try {
    return path.isAbsolute(file.path) ? await formatOptionsFor(file.path) : {};
  } catch (failure) {
    const { message } = fileDiagnostic(file.path, commandProblems.badFormatOptions, { reason: reasonOf(failure) });
    throw new ResponseError(LSPErrorCodes.RequestFailed, message);
  }
}
