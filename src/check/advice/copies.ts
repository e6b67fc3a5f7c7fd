/**
 * Advice on writing to a copy. In JavaScript, `const body = bodies[i]` names the element; in nk it copies it.
 *
 *     const body = bodies[i];  body.vel += kick;   →   bodies[i].vel += kick;
 */
import { textOf, type Span } from "../../../grammar/source.ts";
import type { Advice, Edit } from "../../diagnostics/problem.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import { walkTyped } from "../../typed/walk.ts";
import type { Checker } from "../context.ts";
import { pathTo } from "../../typed/paths.ts";
import { asStored } from "../types/convert.ts";

/** The variable, parameter or part of one that a first value was copied from, if it is one. */
export function originalOf(value: Expression): Expression | undefined {
  const place = asStored(value);
  return pathTo(place)[0].kind === "local" ? place : undefined;
}

export function adviceForCopy(copy: Local, original: Expression, checker: Checker): Advice {
  const [root] = pathTo(original);
  const { name } = copy;
  if (root.kind !== "local" || checker.copies.has(root.local)) {
    return { hint: `\`${name}\` is a copy: to change a sequence, assign to its \`xs[i]\`` };
  }
  // A name in a pattern has no text of its own to point to.
  const isWritten = root.local.name !== "" && original.span.start > copy.span.end;
  if (!isWritten) return { hint: `\`${name}\` is a copy: to change the original, assign to that` };
  const text = textOf(original.span).replace(/\s+/g, " ");
  const advice = `write \`${text}\` in place of \`${name}\``;
  if (root.local.mode === "value") {
    return {
      hint: `\`${name}\` is a copy: to change the original, make \`${root.local.name}\` writable and ${advice}`,
    };
  }
  const fix = {
    title: `Write \`${text}\` in place of \`${name}\``,
    // The later uses of the name are known only once the whole function has been checked.
    get edits(): Edit[] {
      return editsFor(copy, original, checker);
    },
  };
  return { hint: `\`${name}\` is a copy: to change the original, ${advice}`, fixes: [fix] };
}

/** None, unless the original's text means the same place at every use of the copy. */
function editsFor(copy: Local, original: Expression, { entry, index, writes }: Checker): Edit[] {
  const end = index.locals.get(copy.span.start)?.end;
  if (copy.span.file !== entry || end === undefined) return [];
  const isInSight = ({ file, start }: Span): boolean => file === entry && start >= original.span.end && start < end;
  const [root] = pathTo(original);
  let isSteady = true;
  walkTyped([original], (node) => {
    if (node.kind === "call" || node.kind === "apply") isSteady = false;
    if (node.kind === "local" && node !== root && writes.get(node.local)?.some(isInSight)) isSteady = false;
  });

  const text = textOf(original.span);
  const mentioned = [...index.occurrences.values()].filter(
    ({ span, symbol }) => symbol.kind !== "field" && span.start >= original.span.start && span.end <= original.span.end,
  );
  const isHidden = [...index.locals].some(
    ([start, { symbol }]) =>
      start >= copy.span.start && start < end && mentioned.some((use) => use.symbol.name === symbol.name),
  );
  if (!isSteady || isHidden) return [];

  const uses = [...index.occurrences.values()].filter(
    ({ span, symbol }) =>
      isInSight(span) && symbol.definition?.file === entry && symbol.definition.start === copy.span.start,
  );
  const edits = uses.map(({ span }) => ({
    span,
    text: index.shorthands.has(span.start) ? `${copy.name}: ${text}` : text,
  }));
  const statement = index.locals.get(copy.span.start)?.statement;
  return statement ? [{ span: withIndentation(statement), text: "" }, ...edits] : edits;
}

/** Takes in the blanks and the line break before a statement, so that deleting it leaves no empty line. */
function withIndentation(span: Span): Span {
  const { text } = span.file;
  let { start, end } = span;
  if (!/^[ \t]*[\r\n]/.test(text.slice(end, end + 80))) {
    while (text[end] === " ") end++;
    return { ...span, end };
  }
  while (start > 0 && " \t".includes(text[start - 1])) start--;
  if (text[start - 1] === "\n") start--;
  if (text[start - 1] === "\r") start--;
  return { ...span, start };
}
