/**
 * The little Markdown that a hover has: paragraphs, code between backticks, and fenced code. It comes from doc comments,
 * perhaps in a stranger's link, so the rest stays text and a link keeps only its words.
 */
import { highlight } from "../../src/tools/inspect/highlight.ts";
import { element, prose } from "../dom.ts";

export function renderMarkdown(markdown: string): HTMLElement {
  const blocks = markdown.split(/^```.*$/m).flatMap((part, i): HTMLElement[] => {
    const text = part.replace(/^\n+|\n+$/g, "");
    if (i % 2 === 1) return [Object.assign(element("pre", ""), { innerHTML: highlight([text]).join("\n") })];
    return text === "" ? [] : text.split(/\n{2,}/).map(paragraph);
  });
  return element("div", "documentation", ...blocks);
}

function paragraph(text: string): HTMLElement {
  return element("p", "", ...prose(text.replace(/(`[^`]+`)|\[([^\]]+)\]\([^)\s]+\)/g, "$1$2")));
}
