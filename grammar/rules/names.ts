/** The rules for what is being declared: a name, `name: Type`, or a pattern such as `[x, _]` or `{ pos, mass: m }`. */
import type { IOrAlt } from "chevrotain";
import type { Parser, Rules } from "../parser.ts";
import { skipOptionalMark, skipTypeBeforeName } from "../slips.ts";
import type { Name, Pattern, TypeNode } from "../syntax.ts";
import { Identifier, token } from "../tokens.ts";
import { closeList } from "./closers.ts";

export function nameRules(p: Parser): Pick<Rules, "name" | "typedName" | "pattern"> {
  const name = p.RULE("name", (): Name => {
    const start = p.index;
    return { text: p.CONSUME(Identifier, { ERR_MSG: "a name" }).image, span: p.spanFrom(start) };
  });

  const typedName = p.RULE("typedName", (): { name: Name; type: TypeNode } => {
    const hadType = skipTypeBeforeName(p, (text, type) => `${text}: ${type}`);
    const declared = p.SUBRULE(name);
    skipOptionalMark(p);
    if (/^[,;)}=]$/.test(p.peek())) {
      if (!hadType) p.damage({ kind: "missingType", span: declared.span, details: { name: declared.text } });
      return { name: declared, type: { kind: "invalidType", span: declared.span } };
    }
    p.CONSUME(token[":"]);
    return { name: declared, type: p.SUBRULE(p.rules.type) };
  });

  const pattern = p.RULE("pattern", (): Pattern => p.OR(patterns));

  const patterns: IOrAlt<Pattern>[] = [
    {
      ALT: () => {
        p.CONSUME(token._);
        return { kind: "skip", span: p.spanFrom(p.index - 1) };
      },
    },
    {
      ALT: () => {
        const start = p.index;
        return { kind: "items", items: p.enclosed(itemPatterns), span: p.spanFrom(start) };
      },
    },
    {
      ALT: () => {
        const start = p.index;
        return { kind: "fields", fields: p.enclosed(fieldPatterns), span: p.spanFrom(start) };
      },
    },
    { ALT: () => ({ kind: "name", ...p.SUBRULE(name) }) },
  ];

  /** An item may be left out, as in `[, y]`. */
  const itemPatterns = p.RULE("itemPatterns", (): Pattern[] => {
    const open = p.index;
    p.CONSUME(token["["]);
    const item = (): Pattern =>
      p.OPTION_IF(
        () => p.peek() !== ",",
        () => p.SUBRULE(pattern),
      ) ?? { kind: "skip", span: p.spanFrom(p.index) };
    const items = p.nested(() => p.list("]", item));
    closeList(p, open, "]");
    return items;
  });

  const fieldPatterns = p.RULE("fieldPatterns", () => {
    const open = p.index;
    p.CONSUME(token["{"]);
    const fields = p.nested(() => p.list("}", () => p.SUBRULE(fieldPattern)));
    closeList(p, open, "}");
    return fields;
  });

  const fieldPattern = p.RULE("fieldPattern", (): { name: Name; pattern: Pattern } => {
    const field = p.SUBRULE(name);
    const inner = p.OPTION(() => {
      p.CONSUME(token[":"]);
      return p.SUBRULE(pattern);
    });
    return { name: field, pattern: inner ?? { kind: "name", ...field } };
  });

  return { name, typedName, pattern };
}

/** `: Type`, where it may be left out. This is its rule's `OPTION`, so another there is `OPTION1`. */
export function annotation(p: Parser): TypeNode | undefined {
  return p.OPTION(() => {
    p.CONSUME(token[":"]);
    return p.SUBRULE(p.rules.type);
  });
}
