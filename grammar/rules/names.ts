/** Reads the name and type of something being declared, and knows the C order, `float x`, when it sees it. */
import { foreign, spanOf } from "../explain.ts";
import type { Parser } from "../parser.ts";
import { startsLine } from "../scan.ts";
import type { Name, TypeNode } from "../syntax.ts";
import { token } from "../tokens.ts";

const cTypes = new Map([
  ["float", "f32"],
  ["double", "f64"],
  ["int", "i32"],
  ["uint", "u32"],
  ["unsigned", "u32"],
  ["size_t", "i32"],
]);

export function isKnownType(name: string): boolean {
  return cTypes.has(name) || /^(?:void|bool|[fiu]\d+|(?:[biud]?vec|mat|float)[234]\w*|quatf?|rgba8)$/.test(name);
}

/** Whether a type and a name stand side by side, as they do in C. */
export function atTypeBeforeName(p: Parser): boolean {
  if (p.peek() !== "Identifier" || p.peek(1) !== "Identifier" || startsLine(p.scan, p.index + 1)) return false;
  const [first, second] = [p.scan.tokens[p.index].image, p.scan.tokens[p.index + 1].image];
  if (["of", "in", "as"].includes(second) || isKnownType(second)) return false;
  return isKnownType(first) || (/^\p{Lu}/u.test(first) && /^[,;)=]$/.test(p.peek(2)));
}

/** Reports a type that stands before its name, and steps over it. `spell` gives the declaration in nk. */
export function skipTypeBeforeName(p: Parser, spell: (name: string, type: string) => string): boolean {
  if (!atTypeBeforeName(p)) return false;
  const [type, name] = [p.scan.tokens[p.index].image, p.scan.tokens[p.index + 1].image];
  const right = spell(name, cTypes.get(type) ?? type);
  p.damage({ kind: "typeBeforeName", span: spanOf(p.scan, p.index, p.index + 1), details: { right } });
  p.accept("Identifier");
  return true;
}

/** `name: Type`, as a parameter or a field. */
export function typedName(p: Parser): { name: Name; type: TypeNode } {
  const hadType = skipTypeBeforeName(p, (name, type) => `${name}: ${type}`);
  const name = p.name();
  if (p.peek() === "?" && p.peek(1) === ":") {
    p.damage(foreign(p.scan, "optionalName", p.index));
    p.accept("?");
  }
  if (/^[,;)}=]$/.test(p.peek())) {
    if (!hadType) p.damage({ kind: "missingType", span: name.span, details: { name: name.text } });
    return { name, type: { kind: "invalidType", span: name.span } };
  }
  p.expect(token[":"]);
  return { name, type: p.SUBRULE(p.rules.type) };
}
