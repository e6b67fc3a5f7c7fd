/** CodeMirror in the page's colours, which follow the system's light or dark scheme. */
import { EditorView } from "@codemirror/view";

const control = {
  height: "26px",
  padding: "0 8px",
  border: "1px solid var(--line)",
  borderRadius: "5px",
  background: "var(--pane)",
  color: "var(--text)",
  fontSize: "13px",
};

export const theme = EditorView.theme({
  "&": { height: "100%" },
  ".cm-scroller": { font: "var(--code)" },
  "&.cm-focused, .cm-content:focus-visible": { outline: "none" },
  // What wraps hangs below the start of its line.
  ".cm-line": { paddingLeft: "calc(6px + 4ch)", textIndent: "-4ch" },
  ".cm-placeholder": { color: "var(--dim)", textIndent: "0" },
  ".cm-cursor": { borderLeftColor: "var(--text)" },
  ".cm-gutters": { border: "none", background: "var(--pane)", color: "var(--dim)" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "none" },
  ".cm-selectionBackground": { background: "var(--selected) !important" },
  ".cm-selectionMatch, &.cm-focused .cm-matchingBracket": { background: "var(--echo)" },
  ".cm-searchMatch": { background: "var(--echo)", outline: "1px solid var(--dim)" },
  ".cm-searchMatch-selected": { outline: "2px solid var(--accent)" },

  ".cm-panels": { borderColor: "var(--line)", background: "var(--page)", color: "var(--text)" },
  ".cm-panel.cm-search": { padding: "6px 28px 4px 8px" },
  ".cm-panel.cm-search label": { color: "var(--dim)", fontSize: "12px" },
  ".cm-panel.cm-search input[type=checkbox]": {
    margin: "0 4px 0 0",
    verticalAlign: "middle",
    accentColor: "var(--accent)",
  },
  ".cm-panel.cm-search [name=close]": { color: "var(--dim)", padding: "0 6px", fontSize: "18px" },
  ".cm-textfield, .cm-button, .cm-button:active": control,

  ".cm-tooltip": {
    maxWidth: "min(520px, calc(100vw - 16px))",
    border: "1px solid var(--line)",
    borderRadius: "6px",
    background: "var(--pane)",
    boxShadow: "var(--shadow)",
    color: "var(--text)",
    fontSize: "13px",
  },
  ".cm-tooltip-section:not(:first-child)": { borderTopColor: "var(--line)" },
  ".cm-tooltip.cm-completionInfo": { padding: "0", whiteSpace: "normal" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { minWidth: "200px", padding: "3px", font: "var(--code)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { display: "flex", padding: "3px 6px", borderRadius: "4px" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--selected)", color: "var(--text)" },
  ".cm-completionMatchedText": { color: "var(--accent)", fontWeight: "700", textDecoration: "none" },
  ".cm-completionDetail": { marginLeft: "auto", paddingLeft: "16px", color: "var(--dim)", fontStyle: "normal" },
  ".cm-diagnostic": { padding: "8px 10px" },
  ".cm-diagnostic-error": { borderLeft: "3px solid var(--error)" },
  ".cm-diagnostic-warning": { borderLeft: "3px solid var(--cost)" },
  ".cm-diagnosticAction": { ...control, margin: "6px 6px 0 0" },
});
