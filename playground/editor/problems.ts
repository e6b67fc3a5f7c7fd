/** The list of diagnostics under the editor, and the count above it. */
import type { Compiled } from "../compiler.ts";
import { byId, counted, element, prose } from "../dom.ts";

export function showProblems({ diagnostics, failure }: Compiled, goTo: (line: number, column: number) => void): void {
  const items = diagnostics.map(({ line, column, severity, code, message, hint }) => {
    const button = element("button", "", element("span", severity, `${line}:${column} ${code} `), ...prose(message));
    if (hint) button.append(element("span", "hint", ...prose(hint)));
    button.addEventListener("click", () => goTo(line, column));
    return element("li", "", button);
  });
  if (failure) items.push(element("li", "failure", `The compiler stopped: ${failure}. Reload the page to restart it.`));
  byId("problems").replaceChildren(...items);
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  if (failure) showStatus("Failed", true);
  else showStatus(errors === 0 ? "Compiled" : counted(errors, "error"), errors > 0);
}

export function showStatus(text: string, failed = false): void {
  byId("status").textContent = text;
  byId("status").className = failed ? "error" : "";
}
