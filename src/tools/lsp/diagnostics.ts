/** The problems of all open documents, each under the file it is in, which may be one that they import. */
import { DiagnosticSeverity, type Diagnostic } from "vscode-languageserver/node";
import type { Problem } from "../../diagnostics/problem.ts";
import { toDiagnostic } from "../../diagnostics/publish.ts";
import { toRange } from "../editor/positions.ts";
import { toLocation } from "./locations.ts";
import type { OpenSnapshot, Workspace } from "./workspace.ts";

/** Every open document has an entry, even if it is empty. */
export function diagnosticsByUri(snapshots: readonly OpenSnapshot[], workspace: Workspace): Map<string, Diagnostic[]> {
  const found = new Map<string, Diagnostic[]>(snapshots.map(({ uri }) => [uri, []]));
  const seen = new Set<string>();
  for (const snapshot of snapshots) {
    for (const problem of snapshot.analysis.problems) {
      const uri = workspace.uriOf(problem.span.file) ?? snapshot.uri;
      const key = [uri, problem.span.start, toDiagnostic(problem).message].join("\n");
      if (seen.has(key)) continue;
      seen.add(key);
      if (!found.has(uri)) found.set(uri, []);
      found.get(uri)?.push(diagnosticOf(problem, workspace));
    }
  }
  return found;
}

export function diagnosticOf(problem: Problem, workspace: Workspace): Diagnostic {
  const { severity, code, message, hint, related } = toDiagnostic(problem);
  return {
    source: "nk",
    code,
    severity: severity === "warning" ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error,
    range: toRange(problem.span),
    message: hint ? `${message}\nhint: ${hint}` : message,
    relatedInformation: problem.related?.flatMap(({ span }, index) => {
      const location = toLocation(span, workspace);
      return location ? [{ location, message: related[index].message }] : [];
    }),
  };
}
