/**
 * Habits from other languages that the rules look out for, such as the C order `float x`. Each is reported and stepped
 * over here, so that the grammar holds only nk.
 */
import { foreign, spanOf, type ForeignConstruct } from "./explain.ts";
import type { Parser } from "./parser.ts";
import { retyped } from "./repair.ts";
import { kindAt, startsLine } from "./scan.ts";
import type { Name } from "./syntax.ts";
import { token } from "./tokens.ts";

const cTypes = new Map([
  ["float", "f32"],
  ["double", "f64"],
  ["int", "i32"],
  ["uint", "u32"],
  ["unsigned", "u32"],
  ["size_t", "i32"],
]);

const foreignOpenings = new Map<string, ForeignConstruct>([
  ["class", "class"],
  ["async", "async"],
  ["default", "default"],
]);

function isKnownType(name: string): boolean {
  return cTypes.has(name) || /^(?:void|bool|[fiu]\d+|(?:[biud]?vec|mat|float)[234]\w*|quatf?|rgba8)$/.test(name);
}

/** Whether a type and a name stand side by side, as they do in C. */
export function atTypeBeforeName(p: Parser, ahead = 0): boolean {
  const at = p.index + ahead;
  if (p.peek(ahead) !== "Identifier" || p.peek(ahead + 1) !== "Identifier" || startsLine(p.scan, at + 1)) return false;
  const [first, second] = [p.scan.tokens[at].image, p.scan.tokens[at + 1].image];
  if (["of", "in", "as"].includes(second) || isKnownType(second)) return false;
  return isKnownType(first) || (/^\p{Lu}/u.test(first) && /^[,;)=]$/.test(p.peek(ahead + 2)));
}

/** Gives a declaration as nk writes it. */
type Spell = (name: string, type: string) => string;

export function reportTypeBeforeName(p: Parser, spell: Spell): boolean {
  if (!atTypeBeforeName(p)) return false;
  const [type, name] = [p.next.image, p.scan.tokens[p.index + 1].image];
  const right = spell(name, cTypes.get(type) ?? type);
  p.damage({ kind: "typeBeforeName", span: spanOf(p.scan, p.index, p.index + 1), details: { right } });
  return true;
}

/** Reports a type that stands before its name, and steps over it. */
export function skipTypeBeforeName(p: Parser, spell: Spell): boolean {
  const found = reportTypeBeforeName(p, spell);
  if (found) p.skip();
  return found;
}

/** The `?` of `name?: Type`. */
export function skipOptionalMark(p: Parser): void {
  if (p.peek() !== "?" || p.peek(1) !== ":") return;
  p.damage(foreign(p.scan, "optionalName", p.index));
  p.skip();
}

/** Reports `f<f64>(x)` and `Ring<f64, 4> { … }`. `f<a, b>(x)` could be two comparisons. */
export function skipTypeArguments(p: Parser): void {
  if (p.peek() !== "<") return;
  let end = p.index + 1;
  while (end < p.index + 16 && /^(?:Identifier|Numeral|,)$/.test(kindAt(p.scan, end))) end++;
  const next = kindAt(p.scan, end + 1);
  if (kindAt(p.scan, end) !== ">") return;
  const isCall = next === "(" && (end === p.index + 2 || isKnownType(p.scan.tokens[p.index + 1].image));
  if (next !== "{" && !isCall) return;
  p.damage({ kind: "typeArguments", span: spanOf(p.scan, p.index, end) });
  p.resume(end + 1);
}

/** If the next token is `found`, which another language writes here, reports it and reads it as `right`. */
export function respell(p: Parser, found: string, right: string, { quietly = false } = {}): void {
  if (p.peek() !== found && p.next.image !== found) return;
  if (!quietly) p.report({ kind: "foreignSpelling", span: spanOf(p.scan, p.index), details: { found, right } });
  // Only the rules see the change. Recovery looks at the scan, which keeps what was written.
  const written = p.next;
  p.scan.tokens[p.index] = { ...written };
  Object.assign(written, retyped(written, token[right]));
}

/** Reports `area() { … }` or `fn area() { … }` among the fields of a struct. */
export function refuseMethod(p: Parser, open: number): void {
  const name = p.peek() === "fn" || p.peek() === "kernel" ? 1 : 0;
  const closer = p.scan.partners[open];
  // A struct that has lost its `}` runs into the next function, which is no method.
  if (p.peek(name) !== "Identifier" || p.peek(name + 1) !== "(" || !(closer > p.index)) return;
  p.damage(foreign(p.scan, "method", p.index, p.index + name));
  p.resume(closer);
  p.halted = true;
}

/** After `operator`, anything but the four symbols that can be defined. */
export function refuseOperator(p: Parser, start: number): void {
  const symbol = p.peek();
  if (/^[-+*/]$/.test(symbol)) return;
  if (/^[A-Z]/.test(symbol)) p.fail("`(`");
  p.skip();
  p.halt({ kind: "badOperator", span: p.spanFrom(start), details: { found: symbol } });
}

/** Reports what cannot begin a declaration. Gives the name that it seems to declare, so that its uses can be quiet. */
export function refuseDeclaration(p: Parser): Name | undefined {
  const start = p.index;
  const construct = p.peek() === "Identifier" ? foreignOpenings.get(p.next.image) : undefined;
  const isExportList = p.scan.tokens[start - 1]?.image === "export" && (p.peek() === "{" || p.peek() === "*");
  if (construct || isExportList) p.halt(foreign(p.scan, construct ?? "exportList", start));
  else if (atTypeBeforeName(p) && /^[(=;]$/.test(p.peek(2))) {
    const isFunction = p.peek(2) === "(";
    skipTypeBeforeName(p, (name, type) => {
      if (!isFunction) return `const ${name}: ${type} = …`;
      return type === "void" ? `kernel ${name}(…) { … }` : `fn ${name}(…): ${type} { … }`;
    });
    const name = p.SUBRULE(p.rules.name);
    p.halted = true;
    return name;
  } else if (/^(?:if|for|while|return)$/.test(p.peek()) || (p.peek() === "Identifier" && /^[(=.[]$/.test(p.peek(1)))) {
    p.halt({ kind: "outsideFunction", span: spanOf(p.scan, start) });
  } else p.fail("a declaration");
  return undefined;
}
