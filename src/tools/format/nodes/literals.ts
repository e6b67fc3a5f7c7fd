/** Prints numbers, strings and arrays, and keeps a matrix that is written in rows. */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import { textOf } from "../../../../grammar/source.ts";
import type { Expression } from "../../../../grammar/syntax.ts";
import { inBrackets, layOut, takeList, type Item, type Layout, type List } from "../lists.ts";
import type { Position, Printer } from "../printer.ts";

const { fill, hardline, ifBreak, line } = builders;

export function printNumber(p: Printer): Doc {
  return p.respelled(spellNumber(p.image));
}

/** Zeros after the point stay, since `1.0` is a float and `1` need not be. */
function spellNumber(text: string): string {
  return text.toLowerCase().replace(/^\./, "0.");
}

/** In the preferred quotes, unless the others need fewer escapes. */
export function printString(p: Printer): Doc {
  const contents = p.image.slice(1, -1);
  const [preferred, other] = p.options.singleQuote ? ["'", '"'] : ['"', "'"];
  const quote = contents.split(preferred).length > contents.split(other).length ? other : preferred;
  if (p.image.startsWith(quote)) return p.token();
  const requoted = contents.replace(/\\?["']|\\[^]/g, (found) => {
    const character = found.at(-1) ?? "";
    if (character === quote) return `\\${quote}`;
    return character === '"' || character === "'" ? character : found;
  });
  return p.respelled(quote + requoted + quote);
}

export function printArray(p: Printer, nodes: readonly Expression[], position: Position): Doc {
  const list = takeList(p, "[]", nodes, (node) => p.expression(node));
  const layout: Layout = { trailingComma: "es5" };
  const rows = printRows(p, list, nodes, layout, 2);
  if (rows) return rows;
  if (nodes.length > 1 && nodes.every(isNumber)) {
    // The last comma must fit on the line too, so it goes with its number.
    const id = Symbol("numbers");
    const comma = p.options.trailingComma === "none" ? "" : ifBreak(",", "", { groupId: id });
    const items = list.items.map((item, index) => (index === nodes.length - 1 ? { ...item, comma } : item));
    return inBrackets(p, list, filled(items), { trailingComma: "never", id });
  }
  const isTable = nodes.length > 1 && nodes.every((node) => node.kind === nodes[0].kind && partsOf(node) > 1);
  // A table gets a line for each row, but one that is written on one line of a formula stays there.
  const isInFormula = position === "term" && !list.items.some((item) => item.startsLine);
  return layOut(p, list, { ...layout, broken: isTable && !isInFormula });
}

/**
 * A list that is written in rows of one length, at least `leastColumns`, keeps them. Plain numbers and names are
 * aligned in their columns.
 *
 *     mat2(
 *       c, -s,
 *       s,  c,
 *     )
 */
export function printRows(
  p: Printer,
  list: List,
  nodes: readonly Expression[],
  layout: Layout,
  leastColumns: number,
): Doc | undefined {
  const { items } = list;
  const columns = items.findIndex((item, index) => index > 0 && item.startsLine);
  const isRegular = items.every((item, index) => index === 0 || item.startsLine === (index % columns === 0));
  if (columns < leastColumns || items.length % columns !== 0 || !isRegular) return undefined;
  const padding = paddingOf(nodes, columns, p.options.printWidth);
  const rows: Doc[] = [];
  for (let first = 0; first < items.length; first += columns) {
    const cells = items
      .slice(first, first + columns)
      .map((item, column) => ({ ...item, doc: [padding?.[first + column] ?? "", item.doc] }));
    rows.push(first === 0 ? "" : cells[0].followsBlankLine ? [hardline, hardline] : hardline, filled(cells));
  }
  return inBrackets(p, list, rows, { ...layout, broken: true });
}

/** The spaces before each cell that align it to the right of its column, if all are plain and that leaves room. */
function paddingOf(nodes: readonly Expression[], columns: number, printWidth: number): string[] | undefined {
  const cells = nodes.map(plainText);
  if (columns < 2 || cells.includes("")) return undefined;
  const widths = new Array<number>(columns).fill(0);
  cells.forEach((cell, index) => (widths[index % columns] = Math.max(widths[index % columns], cell.length)));
  const rowWidth = widths.reduce((sum, width) => sum + width + ", ".length, 0);
  if (rowWidth > 0.75 * printWidth) return undefined;
  return cells.map((cell, index) => " ".repeat(widths[index % columns] - cell.length));
}

/** How a number, a name or a member such as `-v.x` is printed. Empty for anything else. */
function plainText(node: Expression): string {
  const text = textOf(node.span);
  if (text.length > 24 || !/^[-+]?[\p{ID_Continue}.]+(?:(?<=\de)[-+]\d+)?$/iu.test(text)) return "";
  return text.replace(/^([-+]?)\./, "$10.");
}

/** As many items on each line as fit. */
function filled(items: readonly Item[]): Doc {
  return fill(
    items.flatMap(({ leading, doc, comma, followsBlankLine }, index) => {
      const content = [leading, doc, comma];
      return index === 0 ? [content] : [followsBlankLine ? [hardline, hardline] : line, content];
    }),
  );
}

export function isNumber(node: Expression): boolean {
  const isSigned = node.kind === "unary" && (node.operator === "-" || node.operator === "+");
  return (isSigned ? node.operand : node).kind === "number";
}

function partsOf(node: Expression): number {
  return node.kind === "array" ? node.items.length : node.kind === "structLiteral" ? node.fields.length : 0;
}
