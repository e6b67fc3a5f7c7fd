/** The check that stands between the formatter and a user's file. */
import type { Module } from "../../../grammar/syntax.ts";

/** Whether two modules have the same tree, `///` docs included, and the same comments in the same order. */
export function isSameProgram(first: Module, second: Module): boolean {
  return commentsOf(first) === commentsOf(second) && isSameTree(first, second);
}

/** Without their spaces, which indentation changes. */
function commentsOf({ file }: Module): string {
  const found = file.text.match(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\/[^\n]*|\/\*[^]*?\*\//g) ?? [];
  return found.flatMap((text) => (text.startsWith("/") ? text.replace(/\s/g, "") : [])).join("\n");
}

const places = new Set(["file", "span", "fromSpan"]);

/** A chain may be any length, so this keeps a stack of its own. */
function isSameTree(first: Module, second: Module): boolean {
  const pending: [unknown, unknown][] = [[first, second]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b] = pair;
    if (!isObject(a) || !isObject(b)) {
      if (!Object.is(a, b)) return false;
      continue;
    }
    for (const key of new Set([...Object.keys(a), ...Object.keys(b)]))
      if (!places.has(key)) pending.push([a[key], b[key]]);
  }
  return true;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
