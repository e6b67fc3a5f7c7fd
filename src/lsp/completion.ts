/** What can be typed at the cursor: a member or swizzle after `.`, an attribute after `@`, or else a name. */
import { CompletionItemKind, type CompletionItem, type CompletionList } from "vscode-languageserver/node";
import { endOf } from "../../grammar/repair.ts";
import { contextualWords, lexer, reservedWords } from "../../grammar/tokens.ts";
import { LANE_NAMES, membersOf, namesAt, type SymbolIndex, type SymbolInfo } from "../check/symbols.ts";
import { spellType } from "../typed/spell.ts";
import type { Type } from "../typed/types.ts";
import type { Snapshot } from "./workspace.ts";

const attributes = ["simd", "parallel", "fast", "unroll", "noinline", "elementwise", "soa"];

const kinds: Record<SymbolInfo["kind"], CompletionItemKind> = {
  variable: CompletionItemKind.Variable,
  parameter: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  function: CompletionItemKind.Function,
  type: CompletionItemKind.Struct,
  field: CompletionItemKind.Field,
};

export function completionsAt({ file, analysis: { checked } }: Snapshot, offset: number): CompletionList {
  const cursor = cursorIn(file.text.slice(0, offset));
  if (!cursor || !checked) return listOf([]);
  if (cursor.after === "@") return listOf(attributes.map(keywordItem));
  if (cursor.after === ".") {
    // Swizzles grow with each letter, so the editor must ask again.
    return { ...listOf(members(checked.index, offset, cursor.typed).map(symbolItem)), isIncomplete: true };
  }
  const keywords = [...reservedWords, ...contextualWords].filter((word) => word !== "_");
  return listOf([...namesAt(checked.index, offset).map(symbolItem), ...keywords.map(keywordItem)]);
}

/** The start of the word being typed, and the token before it. Undefined inside a comment, string or number. */
function cursorIn(before: string): { typed: string; after?: string } | undefined {
  const { tokens } = lexer.tokenize(before);
  const last = tokens.at(-1);
  const rest = before.slice(last ? endOf(last) : 0);
  if (/\/\/[^\r\n]*$/.test(rest.slice(-1000)) || last?.tokenType.name === "OpenComment") return undefined;
  if (!last || rest) return { typed: "", after: last?.image };
  if (last.tokenType.name === "Quoted" || last.tokenType.name === "Numeral") return undefined;
  const isWord = last.tokenType.name === "Identifier" || reservedWords.includes(last.image);
  return isWord ? { typed: last.image, after: tokens.at(-2)?.image } : { typed: "", after: last.image };
}

/** Functions come last, because `a.f(b)` is `f(a, b)`. */
function members(index: SymbolIndex, offset: number, typed: string): SymbolInfo[] {
  const target = [...index.accesses].find(([start, { end }]) => start < offset && offset <= end)?.[1].target;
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

function symbolItem({ name, kind, detail, doc }: SymbolInfo): CompletionItem {
  return { label: name, kind: kinds[kind], detail, documentation: doc };
}

function keywordItem(label: string): CompletionItem {
  return { label, kind: CompletionItemKind.Keyword };
}
