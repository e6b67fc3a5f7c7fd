/** Prints calls, indices and members, and breaks a long chain of them before each `.method(…)`. */
import type { Doc } from "prettier";
import { builders, utils } from "prettier/doc";
import type { ExpressionOf, Expression } from "../../../../grammar/syntax.ts";
import { printLambda } from "./lambdas.ts";
import { layOut, takeList, unbroken } from "../lists.ts";
import { isNumber, printRows } from "./literals.ts";
import { isBare } from "./operators.ts";
import type { Position, Printer } from "../printer.ts";

const { breakParent, conditionalGroup, group, hardline, indent } = builders;
const { willBreak } = utils;

type Suffixed = ExpressionOf<"call" | "index" | "member">;

/** One suffix of a chain. */
interface Link {
  readonly node: Suffixed;
  readonly doc: Doc;
  /** Whether a comment puts it on a new line. */
  readonly mustBreak: boolean;
}

export function printChain(p: Printer, last: Suffixed, position: Position): Doc {
  const nodes = [last];
  let head = targetOf(last);
  for (; isSuffixed(head) && p.parenthesesOf(head) === 0; head = targetOf(head)) nodes.unshift(head);
  const start = p.expression(head, "operand");
  const links = nodes.map((node): Link => ({ node, mustBreak: p.mustBreak, doc: printSuffix(p, node) }));
  const [first, ...rest] = splitIntoLines(links, staysWithHead(p, head, position)).map((run) =>
    run.map(({ doc }) => doc),
  );
  const oneLine = [start, first, rest];
  const hasComment = links.some((link) => link.mustBreak);
  if (rest.length < 2 && !hasComment) return oneLine;

  const expanded = [start, first, indent(rest.map((run) => [hardline, run]))];
  const calls = nodes.filter((node) => node.kind === "call");
  const isComplex = calls.length > 2 && calls.some((call) => !call.arguments.every(isSimple));
  if (hasComment || isComplex || willBreak([start, first, rest.slice(0, -1)])) return group(expanded);
  return [willBreak(oneLine) ? breakParent : "", conditionalGroup([oneLine, expanded])];
}

function isSuffixed(node: Expression): node is Suffixed {
  return node.kind === "call" || node.kind === "index" || node.kind === "member";
}

function targetOf(node: Suffixed): Expression {
  return node.kind === "call" ? node.callee : node.target;
}

/** The links on the head's line, and then those of each further line. A line starts at a method, or after a call. */
function splitIntoLines(links: readonly Link[], keepsFirstMethod: boolean): Link[][] {
  const lines: Link[][] = [[]];
  let hasCall = false;
  links.forEach((link, index) => {
    const isMethod = links[index + 1]?.node.kind === "call";
    const isFirstMethod = isMethod && lines.length === 1 && !(keepsFirstMethod && index === 0);
    const callsLater = links.slice(index).some(({ node }) => node.kind === "call");
    if (link.node.kind === "member" && (link.mustBreak || (callsLater && (hasCall || isFirstMethod)))) {
      lines.push([]);
      hasCall = false;
    }
    lines[lines.length - 1].push(link);
    hasCall ||= link.node.kind === "call";
  });
  return lines;
}

/** A type's name keeps its first method, and so does a name no longer than the indentation that would follow it. */
function staysWithHead(p: Printer, head: Expression, position: Position): boolean {
  if (head.kind !== "name") return false;
  return /^[A-Z]/.test(head.text) || (position === "statement" && head.text.length <= p.options.tabWidth);
}

function isSimple(node: Expression): boolean {
  if (node.kind === "unary") return isSimple(node.operand);
  if (node.kind === "array") return node.items.every(isSimple);
  if (node.kind === "structLiteral") return node.fields.every(({ value }) => isSimple(value));
  if (node.kind === "call") return isSimple(node.callee) && node.arguments.every(isSimple);
  if (node.kind === "index") return isSimple(node.target) && node.indices.every(isSimple);
  if (node.kind === "member") return isSimple(node.target);
  return node.kind !== "lambda" && node.kind !== "binary" && node.kind !== "conditional";
}

function printSuffix(p: Printer, node: Suffixed): Doc {
  const leading = [p.leading(), node.optional ? p.token() : ""];
  switch (node.kind) {
    case "member": {
      if (node.optional) return [leading, p.token()];
      // `1.f` and `1.e5` would be read as numbers.
      const wouldJoin = isBare(p, node.target, "number") && /^(?:f$|e\d*$|e\d)/i.test(node.name.text);
      return [leading, wouldJoin ? " " : "", p.token("."), p.token()];
    }
    case "index": {
      const isPlain = node.indices.every((index) => index.kind === "number" || index.kind === "name");
      const list = takeList(p, "[]", node.indices, (index) => p.expression(index));
      return [leading, isPlain ? unbroken(p, list) : layOut(p, list, { trailingComma: "never" })];
    }
    case "call":
      return [leading, printArguments(p, node.arguments, node.callee.kind === "name" ? node.callee.text : "")];
  }
}

/** A last argument that has brackets or a body of its own may break alone, while the others stay on the call's line. */
export function printArguments(p: Printer, nodes: readonly Expression[], callee: string): Doc {
  let huggedLambda: Doc | undefined;
  const list = takeList(p, "()", nodes, (node, index) => {
    if (index < nodes.length - 1 || !isBare(p, node, "lambda") || p.hasComments()) return p.expression(node);
    const layouts = printLambda(p, node);
    huggedLambda = layouts.hugged;
    return layouts.alone;
  });
  const isMatrix = /^mat(?:\d|$)/.test(callee);
  if (isMatrix || nodes.every(isNumber)) {
    const rows = printRows(p, list, nodes, { trailingComma: "all" }, isMatrix ? 1 : 2);
    if (rows) return rows;
  }
  const last = list.items.at(-1);
  const hasBlankLine = list.items.some((item, index) => index > 0 && item.followsBlankLine);
  if (!last || list.mustBreak || hasBlankLine || !canHugLast(nodes)) {
    return layOut(p, list, { trailingComma: "all", broken: hasBlankLine });
  }

  const others = list.items.slice(0, -1).map(({ leading, doc, comma }) => [leading, doc, comma, " "]);
  const allBroken = layOut(p, list, { trailingComma: "all", broken: true });
  if (willBreak(others)) return allBroken;
  const withLast = (doc: Doc): Doc => [list.open, others, last.leading, doc, list.close];
  const hugged = withLast(huggedLambda ?? group(last.doc, { shouldBreak: true }));
  if (willBreak(last.doc)) return [breakParent, conditionalGroup([hugged, allBroken])];
  return conditionalGroup([withLast(last.doc), hugged, allBroken]);
}

function canHugLast(nodes: readonly Expression[]): boolean {
  const last = nodes[nodes.length - 1];
  if (nodes.at(-2)?.kind === last.kind) return false;
  if (last.kind === "array") return last.items.length > 0 && (nodes.length === 1 || !last.items.every(isNumber));
  if (last.kind === "structLiteral") return last.fields.length > 0;
  return last.kind === "lambda" && /^(?:block|lambda|array|structLiteral|call|conditional)$/.test(last.body.kind);
}
