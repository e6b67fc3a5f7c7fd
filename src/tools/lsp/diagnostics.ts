/** The problems of all open documents, each under the file it is in, which may be one that they import. */
import { DiagnosticSeverity, type Diagnostic } from "vscode-languageserver/node";
import { toDiagnostic } from "../../diagnostics/publish.ts";
import { toLocation, toRange } from "./places.ts";
import type { Snapshot, Workspace } from "./workspace.ts";

/** Every open document has an entry, even if it is empty. */
export function diagnosticsByUri(snapshots: readonly Snapshot[], workspace: Workspace): Map<string, Diagnostic[]> {
  const found = new Map<string, Diagnostic[]>(snapshots.map(({ uri }) => [uri, []]));
  const seen = new Set<string>();
  for (const snapshot of snapshots) {
    for (const problem of snapshot.analysis.problems) {
      const uri = workspace.uriOf(problem.span.file) ?? snapshot.uri;
      const { severity, code, message, hint, related } = toDiagnostic(problem);
      const key = [uri, problem.span.start, message].join("\n");
      if (seen.has(key)) continue;
      seen.add(key);
      if (!found.has(uri)) found.set(uri, []);
      found.get(uri)?.push({
        source: "nk",
        code,
        severity: severity === "warning" ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error,
        range: toRange(problem.span),
        message: hint ? `${message}\nhint: ${hint}` : message,
        relatedInformation: problem.related?.flatMap(({ span }, index) => {
          const location = toLocation(span, workspace);
          return location ? [{ location, message: related[index].message }] : [];
        }),
      });
    }
  }
  return found;
}
