/** The WebAssembly of each `@simd` export as text, with the source of each line. */
import type { Span } from "../../../grammar/source.ts";
import type { Analysis } from "../../analyze.ts";
import { translateKernel } from "../../emit/wasm/binary.ts";
import type { Node } from "../../emit/wasm/tree.ts";
import { lineAt, type Line, type Listing } from "./listing.ts";

/** These hold instructions, each of which gets a line. */
const NESTING: readonly unknown[] = ["module", "func", "block", "loop", "if", "then", "else"];
const SIGNATURE: readonly unknown[] = ["export", "param", "result"];
const LOCALS_IN_A_LINE = 4;

export function listWebAssembly({ checked, simd }: Analysis): Listing {
  const lines = (checked?.program.exports ?? []).flatMap(({ name, span }) => {
    const kernel = simd?.get(name);
    return kernel
      ? [lineAt(""), lineAt(`;; ${name}`, span), ...linesOf(translateKernel(kernel.functions).tree, "", span)]
      : [];
  });
  return { language: "wat", lines: lines.length > 0 ? lines.slice(1) : [lineAt(";; Nothing here uses WebAssembly.")] };
}

/** `closing` is the brackets of the nodes around this one that end with it. */
function linesOf(node: Node, indent: string, outer: Span, closing = ""): Line[] {
  const { span = outer } = node;
  const isInHead = (part: string | Node, position: number): boolean =>
    typeof part === "string" || SIGNATURE.includes(part[0]) || (node[0] === "if" && position === 1);
  const inner = node.filter((part, position): part is Node => !isInHead(part, position));
  if (!NESTING.includes(node[0]) || inner.length === 0)
    return [lineAt(indent + textOf(node) + closing, span, ...spansIn(node))];

  const locals = inner.filter(([kind]) => kind === "local").map(textOf);
  const rows = Array.from({ length: Math.ceil(locals.length / LOCALS_IN_A_LINE) }, (_, row) =>
    locals.slice(row * LOCALS_IN_A_LINE, (row + 1) * LOCALS_IN_A_LINE).join(" "),
  );
  const head = node.filter(isInHead);
  const instructions = inner.slice(locals.length);
  return [
    lineAt(`${indent}(${head.map(textOf).join(" ")}`, span, ...spansIn(head)),
    ...rows.map((row) => lineAt(`${indent}  ${row}`, span)),
    ...instructions.flatMap((part, place) =>
      linesOf(part, `${indent}  `, span, place === instructions.length - 1 ? `)${closing}` : ""),
    ),
  ];
}

/** Of the instructions that are nested in these parts, and so stand on their line. */
function spansIn(parts: readonly (string | Node)[]): (Span | undefined)[] {
  return parts.flatMap((part) => (typeof part === "string" ? [] : [part.span, ...spansIn(part)]));
}

function textOf(part: string | Node): string {
  return typeof part === "string" ? part : `(${part.map(textOf).join(" ")})`;
}
