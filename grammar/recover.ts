/** Finds where to go on after a syntax error: the next statement, or the next declaration. */
import { positionAt } from "./source.ts";
import { indentationAt, kindAt, startsLine, type Scan } from "./scan.ts";

const declarationWords = new Set(["import", "export", "struct", "fn", "kernel", "@"]);
const statementWords = new Set(["const", "let", "if", "while", "for", "return", "break", "continue"]);
const continuations = new Set(["else", ")", "]", ",", ";", "."]);

/** Whether a token can only begin a declaration, and is not a reserved word misused as a name. */
export function startsDeclaration(scan: Scan, index: number): boolean {
  const [kind, next] = [kindAt(scan, index), kindAt(scan, index + 1)];
  const word = kind === "export" ? index + 1 : index;
  if (scan.tokens[word]?.image === "enum")
    return kindAt(scan, word + 1) === "Identifier" && /^[{:]$/.test(kindAt(scan, word + 2));
  if (!declarationWords.has(kind)) return false;
  if (kind === "@") return next === "Identifier" && (startsLine(scan, index) || /^[;}]$/.test(kindAt(scan, index - 1)));
  if (kind === "import") return next === "{";
  return next === "Identifier" || (kind === "export" && (next === "const" || declarationWords.has(next)));
}

/** The first token after the statement that begins at `start` and could not be read past `stuck`. */
export function nextStatement(scan: Scan, start: number, stuck: number): number {
  if (stuck >= scan.tokens.length || (stuck > start && startsDeclaration(scan, stuck))) return stuck;
  const headerEnd = kindAt(scan, start) === "for" ? (scan.partners[start + 1] ?? -1) : -1;
  for (let index = start; index < scan.tokens.length; index++) {
    const kind = kindAt(scan, index);
    if (kind === "{" && scan.partners[index] >= 0) {
      index = scan.partners[index];
      const next = kindAt(scan, index + 1);
      if (next === "while" && scan.tokens[start].image === "do") index++;
      else if (index >= stuck && !continuations.has(next)) return index + 1;
    } else if (index >= stuck) {
      if (kind === ";" && index > headerEnd && kindAt(scan, index + 1) !== "else") return index + 1;
      if (index === start) continue;
      if (kind === "}" || startsDeclaration(scan, index)) return index;
      if (statementWords.has(kind) && startsLine(scan, index)) return index;
    }
  }
  return scan.tokens.length;
}

/** The first declaration from `from` on. A `const` indented more than `indentation` is taken to be a local one. */
export function nextDeclaration(scan: Scan, from: number, indentation: number): number {
  for (let index = from; index < scan.tokens.length; index++) {
    if (startsDeclaration(scan, index)) return index;
    const kind = kindAt(scan, index);
    if (kind === "{" && scan.partners[index] >= 0) index = scan.partners[index];
    else if (kind === "const" || (scan.tokens[index].image === "type" && kindAt(scan, index + 1) === "Identifier")) {
      const isOuter = startsLine(scan, index)
        ? indentationAt(scan, index) <= indentation
        : kindAt(scan, index - 1) === ";";
      if (isOuter) return index;
    }
  }
  return scan.tokens.length;
}

/**
 * Which `{` lacks its partner, when the block at `open` reaches `end` unclosed. Pairing always blames the outermost,
 * but a `}` that is indented less than the line of its `{` shows that it was meant for an outer block.
 */
export function unclosedBrace(scan: Scan, open: number, end: number): number {
  for (let index = open + 1; index < end; index++) {
    const partner = scan.partners[index];
    if (kindAt(scan, index) !== "}" || partner < 0 || !startsLine(scan, index)) continue;
    const { startOffset } = scan.tokens[partner];
    const lineStart = startOffset - positionAt(scan.file, startOffset).column + 1;
    if (indentationAt(scan, index) < scan.file.text.slice(lineStart, startOffset).search(/\S|$/)) return partner;
  }
  return open;
}
