/** Spans and edits in any file, under the URI that the editor knows the file by. */
import type { Location, TextEdit, WorkspaceEdit } from "vscode-languageserver/node";
import type { Span } from "../../../grammar/source.ts";
import type { Edit } from "../../diagnostics/problem.ts";
import { toRange } from "../editor/positions.ts";
import type { Workspace } from "./workspace.ts";

export function toLocation(span: Span, workspace: Workspace): Location | undefined {
  const uri = workspace.uriOf(span.file);
  return uri === undefined ? undefined : { uri, range: toRange(span) };
}

export function workspaceEdit(edits: readonly Edit[], workspace: Workspace): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const { span, text } of edits) {
    const location = toLocation(span, workspace);
    if (location) (changes[location.uri] ??= []).push({ range: location.range, newText: text });
  }
  return { changes };
}
