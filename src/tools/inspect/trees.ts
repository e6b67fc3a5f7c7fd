/**
 * Outlines the syntax tree and the typed tree, a node to a line. It goes by the shape of the data rather than the kind
 * of node, so a new kind needs nothing here.
 */
import type { Span } from "../../../grammar/source.ts";
import type { Module } from "../../../grammar/syntax.ts";
import { spellType } from "../../typed/spell.ts";
import type { Program } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { lineAt, type Line, type Listing } from "./listing.ts";

type Node = Readonly<Record<string, unknown>>;

/** Gives the words for a property that belongs on its node's own line. */
type Abbreviate = (key: string, value: object) => string | undefined;

/** Beyond this, as down a long chain of operators, lines are not indented further. */
const DEEPEST_INDENT = 40;

export function listSyntax(module: Module, only?: string): Listing {
  const declarations = module.declarations.filter(({ name }) => only === undefined || name.text === only);
  const imports = only === undefined ? module.imports.map((node) => ({ kind: "import", ...node })) : [];
  return outline([...imports, ...declarations], (_, value) =>
    "text" in value && !("kind" in value) ? String(value.text) : undefined,
  );
}

/** A function or constant that is used from elsewhere is named there, and outlined once, after the exports. */
export function listTyped(program: Program): Listing {
  const roots = new Set<object>(program.exports.map((entry) => (entry.kind === "function" ? entry.instance : entry)));
  return outline(roots, (key, value) => {
    if (key === "type" || key === "result") return spellType(value as Type);
    if (!("name" in value) || "kind" in value) return undefined;
    if ("mode" in value) return String(value.name || "_");
    roots.add(value);
    return String(value.name);
  });
}

/** Keeps its own stack, since a tree may be deeper than the engine's. */
function outline(roots: Iterable<object>, abbreviate: Abbreviate): Listing {
  const lines: Line[] = [];
  for (const root of roots) {
    const pending = [{ label: "", node: root as Node, depth: 0, outer: undefined as Span | undefined }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { label, node, depth } = next;
      const span = (node.span as Span | undefined) ?? next.outer;
      const { words, children } = split(node, abbreviate);
      lines.push(lineAt(`${"  ".repeat(Math.min(depth, DEEPEST_INDENT))}${label}${words.join(" ")}`.trimEnd(), span));
      for (const [key, child] of children.reverse()) {
        pending.push({ label: `${key}: `, node: child, depth: depth + 1, outer: span });
      }
    }
  }
  return { language: "tree", lines };
}

function split(node: Node, abbreviate: Abbreviate): { words: string[]; children: [string, Node][] } {
  const words = typeof node.kind === "string" ? [node.kind] : [];
  const children: [string, Node][] = [];
  for (const [key, value] of Object.entries(node)) {
    if (key === "kind" || /span$/i.test(key) || value === undefined) continue;
    if (typeof value !== "object" || value === null || (node.kind === "constant" && key === "value")) {
      if (value !== false || key === "value") words.push(`${key}=${spellData(value)}`);
    } else if (!Array.isArray(value)) {
      const short = abbreviate(key, value);
      if (short === undefined) children.push([key, value as Node]);
      else words.push(`${key}=${short}`);
    } else if (value.every((part) => typeof part === "object" && part !== null)) {
      value.forEach((part: Node, i) => children.push([`${key}[${i}]`, part]));
    } else {
      words.push(`${key}=${spellData(value)}`);
    }
  }
  return { words, children };
}

function spellData(value: unknown): string {
  const text = typeof value === "number" ? String(value) : JSON.stringify(value);
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}
