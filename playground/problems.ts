/** The list of diagnostics under the editor, and the count above it. */
import type { Diagnostic } from "../src/diagnostics/diagnostic.ts";
import { byId, element, prose } from "./dom.ts";

export function showProblems(diagnostics: readonly Diagnostic[], goTo: (line: number, column: number) => void): void {
  const items = diagnostics.map(({ line, column, severity, code, message, hint }) => {
    const button = element("button", "", element("span", severity, `${line}:${column} ${code} `), ...prose(message));
    if (hint) button.append(element("span", "hint", ...prose(hint)));
    button.addEventListener("click", () => goTo(line, column));
    return element("li", "", button);
  });
  byId("problems").replaceChildren(...items);
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  showStatus(errors === 0 ? "Compiled" : `${errors} error${errors === 1 ? "" : "s"}`, errors > 0);
}

export function showStatus(text: string, failed = false): void {
  byId("status").textContent = text;
  byId("status").className = failed ? "error" : "";
}
