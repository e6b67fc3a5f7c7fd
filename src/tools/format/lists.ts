/** Lists in brackets, which stay on one line or put each item on its own, and runs of statements or declarations. */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Printer } from "./printer.ts";

const { group, hardline, ifBreak, indent, line, softline } = builders;

/** A list that has been taken from the source, and can be laid out in more than one way. */
export interface List {
  readonly open: Doc;
  readonly items: readonly Item[];
  /** The comments on lines of their own after the last item. */
  readonly dangling?: Doc;
  readonly close: Doc;
  /** Whether a comment among the items rules out a single line. */
  readonly mustBreak: boolean;
}

export interface Item {
  /** The comments before it. */
  readonly leading: Doc;
  readonly doc: Doc;
  /** The comma after it, except for the last. */
  readonly comma: Doc;
  readonly startsLine: boolean;
  readonly followsBlankLine: boolean;
}

export interface Layout {
  /** The least value of the option `trailingComma` that gives this list one. */
  readonly trailingComma: "es5" | "all" | "never";
  /** Whether the option `bracketSpacing` applies. */
  readonly spaced?: boolean;
  readonly broken?: boolean;
  /** For an `ifBreak` that asks whether this list is broken. */
  readonly id?: symbol;
}

type Brackets = "()" | "[]" | "{}" | "<>";

export function printList<Node>(
  p: Printer,
  brackets: Brackets,
  nodes: readonly Node[],
  print: (node: Node) => Doc,
  layout: Layout,
): Doc {
  return layOut(p, takeList(p, brackets, nodes, print), layout);
}

/** The fields of a struct. As in Prettier, they stay on lines of their own if the first was written so. */
export function printFields<Node>(p: Printer, nodes: readonly Node[], print: (node: Node) => Doc): Doc {
  const list = takeList(p, "{}", nodes, print);
  const broken = p.options.objectWrap === "preserve" && list.items[0]?.startsLine;
  return layOut(p, list, { trailingComma: "es5", spaced: true, broken });
}

export function takeList<Node>(
  p: Printer,
  brackets: Brackets,
  nodes: readonly Node[],
  print: (node: Node, index: number) => Doc,
): List {
  const open = p.token(brackets[0]);
  let mustBreak = false;
  const items = nodes.map((node, index): Item => {
    const { startsLine, followsBlankLine } = p;
    mustBreak ||= p.mustBreak;
    const [leading, doc] = [p.leading(), print(node, index)];
    const isLast = index === nodes.length - 1;
    if (isLast) p.drop(",");
    return { leading, doc, comma: isLast ? "" : p.separator(","), startsLine, followsBlankLine };
  });
  const blankLine = p.followsBlankLine && items.length > 0 ? hardline : "";
  const comments = p.dangling();
  mustBreak ||= p.mustBreak || comments !== undefined;
  return { open, items, dangling: comments && [blankLine, hardline, comments], mustBreak, close: p.token(brackets[1]) };
}

export function layOut(p: Printer, list: List, layout: Layout): Doc {
  const items = list.items.map(({ leading, doc, comma, followsBlankLine }, index) => {
    const before = index === 0 ? "" : [line, followsBlankLine ? softline : ""];
    return [before, leading, doc, comma];
  });
  return inBrackets(p, list, items, layout);
}

/** A list that reads badly on several lines, such as `<4, 4, T>`, and so is broken only by its comments. */
export function unbroken(p: Printer, list: List, padding = ""): Doc {
  if (list.mustBreak) return layOut(p, list, { trailingComma: "never" });
  const items = list.items.map(({ leading, doc, comma }, index) => [index > 0 ? " " : "", leading, doc, comma]);
  return [list.open, padding, items, padding, list.close];
}

/** The brackets of `list` around `contents`, which is its items in any layout. */
export function inBrackets(p: Printer, list: List, contents: Doc, layout: Layout): Doc {
  const { open, dangling = "", close } = list;
  if (list.items.length === 0) return [open, indent(dangling), list.mustBreak ? hardline : "", close];
  const padding = layout.spaced && p.options.bracketSpacing ? line : softline;
  const inside = [padding, contents, trailingComma(p, layout.trailingComma), dangling];
  return group([open, indent(inside), padding, close], { id: layout.id, shouldBreak: layout.broken || list.mustBreak });
}

export function trailingComma(p: Printer, least: Layout["trailingComma"]): Doc {
  const chosen = p.options.trailingComma;
  return least !== "never" && (chosen === "all" || chosen === least) ? ifBreak(",") : "";
}

/** One node a line, with single blank lines kept, and then the comments after the last. Undefined if there is nothing. */
export function printLines<Node>(p: Printer, nodes: readonly Node[], print: (node: Node) => Doc): Doc | undefined {
  const lines: Doc[] = [];
  const add = (take: () => Doc | undefined): void => {
    const before = lines.length === 0 ? "" : p.followsBlankLine ? [hardline, hardline] : hardline;
    const doc = take();
    if (doc !== undefined) lines.push([before, doc]);
  };
  const passSemicolons = (): void => {
    while (p.peek() === ";") if (!p.dropStraySemicolon()) add(() => p.token(";"));
  };
  for (const node of nodes) {
    passSemicolons();
    add(() => print(node));
  }
  passSemicolons();
  add(() => p.dangling());
  return lines.length > 0 ? lines : undefined;
}
