/** A diagnostic as people read it: its place and message, the marked line, the way in, and a hint. */
import type { Diagnostic, SourceRange } from "./diagnostic.ts";
import { harmless } from "./frame.ts";

const colours = { error: 91, warning: 93, place: 96, quiet: 90, hint: 92 } as const;

/** The text has no final newline. */
export function renderDiagnostic(diagnostic: Diagnostic, { colour = false }: { colour?: boolean } = {}): string {
  const { severity, code, message, frame, related, hint } = diagnostic;
  const paint = (role: keyof typeof colours, text: string): string =>
    colour ? `\u001B[${colours[role]}m${text}\u001B[0m` : text;
  const place = ({ file, line, column }: SourceRange): string => paint("place", `${harmless(file)}:${line}:${column}`);

  const lines = [`${place(diagnostic)} - ${paint(severity, severity)} ${paint("quiet", `${code}:`)} ${message}`];
  if (frame) {
    const marked = frame.replace(/~+$/, (marks) => paint(severity, marks));
    lines.push(
      "",
      marked.replace(/^[\d ]+│/gm, (gutter) => paint("quiet", gutter)),
    );
  }
  lines.push(...related.map((each) => `  ${place(each)} - ${each.message}`));
  if (hint) lines.push(`  ${paint("hint", "hint:")} ${hint}`);
  return lines.join("\n");
}
