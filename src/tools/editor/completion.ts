/** What can be typed at the cursor: a member or swizzle after `.`, an attribute after `@`, or else a name. */
import {
  CompletionItemKind,
  type CompletionItem,
  type CompletionList,
  type MarkupKind,
} from "vscode-languageserver-types";
import { endOf } from "../../../grammar/repair.ts";
import { contextualWords, lexer, reservedWords } from "../../../grammar/tokens.ts";
import { ATTRIBUTES } from "../../check/modules/declarations.ts";
import {
  LANE_NAMES,
  membersOf,
  namesAt,
  targetAt,
  variantsAt,
  type SymbolIndex,
  type SymbolInfo,
} from "../../check/symbols.ts";
import { spellType } from "../../typed/spell.ts";
import type { Type } from "../../typed/types.ts";
import { documentation } from "./markup.ts";
import { surroundingsOf } from "./templates.ts";
import type { Snapshot } from "./snapshot.ts";

const kinds: Record<SymbolInfo["kind"], CompletionItemKind> = {
  variable: CompletionItemKind.Variable,
  parameter: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  function: CompletionItemKind.Function,
  type: CompletionItemKind.Struct,
  field: CompletionItemKind.Field,
};

interface Cursor {
  /** The word being typed, so far. */
  readonly typed: string;
  /** The token before that word. */
  readonly after?: string;
  /** Where to look for names. An unfinished construct ends at its last token, before any space that follows. */
  readonly offset: number;
}

export function completionsAt(snapshot: Snapshot, offset: number, markup: MarkupKind): CompletionList {
  const symbolItem = ({ name, kind, detail, doc }: SymbolInfo): CompletionItem => ({
    label: name,
    kind: kinds[kind],
    detail,
    documentation: documentation(doc, markup),
  });
  const cursor = cursorAfter(snapshot.file.text.slice(0, offset));
  if (!cursor) return listOf([]);
  if (cursor.after === "@") return listOf([...ATTRIBUTES.keys()].map(keywordItem));
  const { index } = surroundingsOf(snapshot, offset);
  // Swizzles grow with each letter, so the editor must ask again.
  if (cursor.after === "." || cursor.after === "?.")
    return { ...listOf(members(index, cursor).map(symbolItem)), isIncomplete: true };
  const keywords = [...reservedWords, ...contextualWords].filter((word) => word !== "_");
  return listOf([...namesAt(index, cursor.offset).map(symbolItem), ...keywords.map(keywordItem)]);
}

/** Undefined inside a comment, string or number. */
function cursorAfter(text: string): Cursor | undefined {
  const { tokens } = lexer.tokenize(text);
  const last = tokens.at(-1);
  const [kind, end] = [last?.tokenType.name ?? "", last ? endOf(last) : 0];
  const lastLine = text.slice(Math.max(end, text.lastIndexOf("\n"), text.lastIndexOf("\r")));
  if (lastLine.includes("//") || kind === "OpenComment") return undefined;
  if (last && end === text.length) {
    if (kind === "Quoted" || kind === "Numeral") return undefined;
    const isWord = kind === "Identifier" || reservedWords.includes(kind);
    if (isWord) return { typed: last.image, after: tokens.at(-2)?.image, offset: end };
  }
  return { typed: "", after: last?.image, offset: kind === "}" ? text.length : end };
}

/** Functions come last, because `a.f(b)` is `f(a, b)`. */
function members(index: SymbolIndex, { offset, typed }: Cursor): SymbolInfo[] {
  const variants = variantsAt(index, offset);
  if (variants) return [...variants];
  const target = targetAt(index, offset);
  const functions = namesAt(index, offset).filter(({ kind }) => kind === "function");
  return target ? [...membersOf(target), ...swizzles(target, typed), ...functions] : functions;
}

/** The usual ones, such as `xy` and `rgb`, and whatever continues the lanes typed so far. */
function swizzles(type: Type, typed: string): SymbolInfo[] {
  if (type.kind !== "array" || type.length > 4 || type.role === "matrix") return [];
  const names = LANE_NAMES.flatMap((all) => {
    const lanes = [...all.slice(0, type.length)];
    const usual = lanes.map((_, last) => all.slice(0, last + 1));
    const continues = [...typed].every((lane) => lanes.includes(lane));
    return continues ? [...usual, typed, ...lanes.map((lane) => typed + lane)] : usual;
  });
  return names
    .filter((name) => name.length >= 2 && name.length <= 4)
    .map((name) => {
      const result = spellType({ ...type, length: name.length, role: "plain" });
      return { name, kind: "field", detail: `${name}: ${result}` };
    });
}

/** Keeps the first item of each name, and the order given. */
function listOf(items: readonly CompletionItem[]): CompletionList {
  const firsts = new Map<string, CompletionItem>();
  for (const item of items) {
    if (!firsts.has(item.label)) firsts.set(item.label, { ...item, sortText: `${firsts.size}`.padStart(6, "0") });
  }
  return { isIncomplete: false, items: [...firsts.values()] };
}

function keywordItem(label: string): CompletionItem {
  return { label, kind: CompletionItemKind.Keyword };
}
