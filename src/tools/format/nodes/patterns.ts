/** Prints what a variable is bound to: `x`, `_`, `[x, , z]` or `{ pos, mass: m }`. */
import type { Doc } from "prettier";
import type { Pattern } from "../../../../grammar/syntax.ts";
import { printList } from "../lists.ts";
import type { Printer } from "../printer.ts";

export function printPattern(p: Printer, node: Pattern): Doc {
  switch (node.kind) {
    case "name":
      return p.token();
    case "skip":
      return isHole(node) ? "" : p.token("_");
    case "items": {
      // A hole in the last place exists only by its comma.
      const last = node.items.at(-1);
      const endsInHole = last !== undefined && isHole(last);
      const print = (item: Pattern): Doc => (endsInHole && item === last ? p.token(",") : p.pattern(item));
      return printList(p, "[]", node.items, print, { trailingComma: endsInHole ? "never" : "es5" });
    }
    case "fields":
      return printList(
        p,
        "{}",
        node.fields,
        ({ pattern }) => [p.token(), p.peek() === ":" ? [p.token(":"), " ", p.pattern(pattern)] : ""],
        {
          trailingComma: "es5",
          spaced: true,
          broken: node.fields.some(({ pattern }) => "items" in pattern || "fields" in pattern),
        },
      );
  }
}

function isHole({ span }: Pattern): boolean {
  return span.start === span.end;
}
