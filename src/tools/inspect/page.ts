/** One self-contained page with source and output side by side. Users' text goes only into markup, escaped. */
import script from "../../../templates/inspect/page.js?raw";
import style from "../../../templates/inspect/page.css?raw";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { KINDS, linesOf, totalsOf, type Remark } from "./account.ts";
import { escapeHtml, highlight } from "./highlight.ts";
import type { Inspection } from "./inspect.ts";
import { withoutBinaries, type Listing } from "./listing.ts";

/** `shown` are the stages to offer, the first of them open. */
export function renderPage(inspection: Inspection, title: string, shown: ReadonlyMap<string, Listing>): string {
  const files = [...inspection.sources.keys()];
  const totals = totalsOf(inspection.account).map(
    ([kind, count]) => `<li class="${KINDS[kind].verdict}">${KINDS[kind].label} <b>${count}</b></li>`,
  );
  const tabs = [...shown.keys()].map(
    (name, i) =>
      `<button type="button" aria-controls="stage-${i}" aria-pressed="${i === 0}">${escapeHtml(name)}</button>`,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="nkc">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)} · nkc inspect</title>
<style>${style}</style>
<header>
<h1><span>nkc inspect</span> ${escapeHtml(title)}</h1>
<ul>${totals.join("")}</ul>
</header>
<main>
<section id="source" aria-label="Source">
<div class="bar"><label><input type="checkbox" id="remarks" checked> What the optimizer did</label>
<small>Point at a line to light its counterpart; click to go there</small></div>
<div class="code" tabindex="0">${inspection.diagnostics.map(renderWarning).join("")}
${files.map((file, index) => renderSource(inspection, file, index)).join("\n")}</div>
</section>
<section id="output" aria-label="Output">
<nav class="bar">${tabs.join("")}</nav>
${[...shown.values()].map((listing, index) => renderListing(listing, index, files)).join("\n")}
</section>
</main>
<script type="module">${script}</script>
</html>
`;
}

function renderWarning({ code, line, message }: Diagnostic): string {
  return `<p class="remark warning cost"><b>${code}</b><span>line ${line}: ${escapeHtml(message)}</span></p>`;
}

function renderSource({ sources, account }: Inspection, file: string, index: number): string {
  const remarks = new Map(account.filter((line) => line.file === file).map((line) => [line.line, line.remarks]));
  const lines = highlight(linesOf(sources.get(file)?.trimEnd() ?? "")).map((html, i) =>
    renderLine(i + 1, html, [`${index}:${i + 1}`], remarks.get(i + 1)),
  );
  return `<h2>${escapeHtml(file)}</h2>\n${lines.join("\n")}`;
}

function renderListing({ lines }: Listing, index: number, files: readonly string[]): string {
  const rendered = highlight(lines.map(({ text }) => withoutBinaries(text))).map((html, i) => {
    const places = lines[i].origins.map(({ file, line }) => `${files.indexOf(file)}:${line}`);
    return renderLine(i + 1, html, places);
  });
  return `<div class="code" id="stage-${index}" tabindex="0"${index > 0 ? " hidden" : ""}>${rendered.join("\n")}</div>`;
}

/** Lines that share one of their `places` are counterparts. */
function renderLine(number: number, html: string, places: readonly string[], remarks: readonly Remark[] = []): string {
  const notes = remarks.map(({ kind, message, functions }) => {
    const text = escapeHtml(message).replace(/`([^`]+)`/g, "<code>$1</code>");
    const { verdict, label } = KINDS[kind];
    return `<p class="remark ${verdict}" title="in ${escapeHtml(functions.join(", "))}"><b>${label}</b><span>${text}</span></p>`;
  });
  const link = places.length > 0 ? ` data-places="${places.join(" ")}"` : "";
  const indent = html.search(/[^ ]|$/);
  return `<div class="line" data-number="${number}"${link}><div style="--indent:${indent}ch"><pre>${html}</pre>${notes.join("")}</div></div>`;
}
