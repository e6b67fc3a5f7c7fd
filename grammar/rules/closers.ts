/** Consumes the tokens that end something. Each has its own way of going on when the token is missing. */
import { gapBefore, spanOf } from "../explain.ts";
import type { Parser } from "../parser.ts";
import { retyped } from "../repair.ts";
import { kindAt, startsLine } from "../scan.ts";
import { token } from "../tokens.ts";

/** Consumes the partner of the bracket at `open`. If it has none and the statement ends here, that one is blamed. */
export function close(p: Parser, open: number, closer: string, expected?: string): void {
  const isUnpaired = p.peek() !== closer && !(p.scan.partners[open] >= 0);
  if (isUnpaired && /^(?:[;{}]|EOF|[a-z]+)$/.test(p.peek())) p.ACTION(() => haltUnclosed(p, () => open, closer));
  p.CONSUME(token[closer], { ERR_MSG: expected });
}

export function closeList(p: Parser, open: number, closer: string): void {
  close(p, open, closer, `\`,\` or \`${closer}\``);
}

/** Closes the parentheses of a header. After an error inside them, the body that follows is still read. */
export function closeHeader(p: Parser, open: number, expected?: string): void {
  close(p, open, ")", expected);
  if (!p.halted || kindAt(p.scan, open) !== "(" || p.lastStuck <= open) return;
  if (p.scan.partners[open] >= p.index) p.resume(p.scan.partners[open] + 1);
  else if (kindAt(p.scan, p.index) === "{") p.resume(p.index);
}

/** Consumes one `>`, which may be the first character of `>>` or `>=`. */
export function closeAngle(p: Parser): void {
  const found = p.next;
  if (p.peek().length > 1 && p.peek().startsWith(">") && found.image.length > 1) {
    const rest = found.image.slice(1);
    Object.assign(found, retyped(found, token[rest]), { image: rest, startOffset: found.startOffset + 1 });
  } else p.CONSUME(token[">"], { ERR_MSG: "`,` or `>`" });
}

/** A semicolon that is missing at the end of a line or block is reported, and taken as read. */
export function semicolon(p: Parser): void {
  if (p.ACTION(() => p.index === p.arm.end) === true) return;
  const isForgotten = p.ACTION(
    () => p.peek() === "}" || (/^(?:[a-z@]|Identifier|EOF)/.test(p.peek()) && startsLine(p.scan, p.index)),
  );
  if (isForgotten) p.report({ kind: "missingSemicolon", span: gapBefore(p.scan, p.index) });
  else p.CONSUME(token[";"]);
}

/** Every block around an unclosed one fails at the same token, and only the first looks for its bracket. */
export function haltUnclosed(p: Parser, findOpener: () => number, closer: string): void {
  if (p.lastStuck === p.index) p.halted = true;
  if (p.halted) return;
  const open = findOpener();
  p.halt({ kind: "unclosed", span: spanOf(p.scan, open), details: { open: kindAt(p.scan, open), closer } });
}
