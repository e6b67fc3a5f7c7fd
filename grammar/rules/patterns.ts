/** Reads what a variable or a lambda's parameter is bound to: `x`, `_`, `[x, y]` or `{ pos, mass: m }`. */
import type { Parser } from "../parser.ts";
import type { Pattern } from "../syntax.ts";

export function pattern(p: Parser): Pattern {
  const start = p.index;
  if (p.accept("_")) return { kind: "skip", span: p.spanFrom(start) };
  const closer = p.accept("[") ? "]" : p.accept("{") ? "}" : undefined;
  if (!closer) return { kind: "name", ...p.name() };
  const depth = p.enter();
  const parts =
    closer === "]"
      ? ({ kind: "items", items: p.list("]", () => itemPattern(p)) } as const)
      : ({ kind: "fields", fields: p.list("}", () => fieldPattern(p)) } as const);
  p.leave(depth);
  p.close(start, closer, `\`,\` or \`${closer}\``);
  return { ...parts, span: p.spanFrom(start) };
}

function itemPattern(p: Parser): Pattern {
  return p.peek() === "," ? { kind: "skip", span: p.spanFrom(p.index) } : pattern(p);
}

function fieldPattern(p: Parser): Extract<Pattern, { kind: "fields" }>["fields"][number] {
  const name = p.name();
  return { name, pattern: p.accept(":") ? pattern(p) : { kind: "name", ...name } };
}
