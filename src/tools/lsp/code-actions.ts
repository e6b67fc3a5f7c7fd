/** Quick fixes: the edits that come with the diagnostics in a range. */
import { CodeActionKind, type CodeAction, type CodeActionParams } from "vscode-languageserver/node";
import { fixesOf } from "../../diagnostics/publish.ts";
import { diagnosticOf } from "./diagnostics.ts";
import { workspaceEdit } from "./locations.ts";
import type { OpenSnapshot, Workspace } from "./workspace.ts";

export function quickFixes(
  snapshot: OpenSnapshot,
  { range, context }: CodeActionParams,
  workspace: Workspace,
): CodeAction[] {
  if (context.only && !context.only.some((kind) => kind === CodeActionKind.QuickFix || kind === CodeActionKind.Empty))
    return [];
  const [start, end] = [range.start, range.end].map(snapshot.offsetAt);
  const actions = new Map<string, CodeAction>();
  for (const problem of snapshot.analysis.problems) {
    const { span } = problem;
    if (span.file.path !== snapshot.file.path || span.end < start || span.start > end) continue;
    const fixes = fixesOf(problem);
    for (const { title, edits } of fixes) {
      const edit = workspaceEdit(edits, workspace);
      const diagnostics = [diagnosticOf(problem, workspace)];
      // Several problems may have one cure, such as an import.
      actions.set(JSON.stringify(edit), {
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics,
        edit,
        isPreferred: fixes.length === 1,
      });
    }
  }
  return [...actions.values()];
}
