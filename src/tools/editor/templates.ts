/**
 * The names around a cursor, even inside a template that nothing uses yet. The checker reads a template only for a
 * use, so such a one is checked again as an ordinary function, in a copy of the text that keeps every offset.
 *
 *     fn f<T, const N>(const k: i32, v: T[N])   →   fn f            (      k: i32, v: T[N]) … type T = f64; const N = 3;
 */
import { parse } from "../../../grammar/parse.ts";
import type { FunctionDeclaration, Generic } from "../../../grammar/syntax.ts";
import { analyzeNames } from "../../analyze.ts";
import type { SymbolIndex } from "../../check/symbols.ts";
import { indexOf, type Snapshot } from "./snapshot.ts";

export interface Surroundings {
  readonly index: SymbolIndex;
  /** The generic parameters for which values were made up. */
  readonly assumed: readonly Generic[];
}

/** With `evenIfUsed`, it also reaches the branches that the template's uses rule out. */
export function surroundingsOf(snapshot: Snapshot, offset: number, evenIfUsed = false): Surroundings {
  const { file, options } = snapshot;
  const index = indexOf(snapshot);
  const around = parse(file).module.declarations.findLast(({ name }) => name.span.end < offset);
  if (around?.kind !== "function" || !isTemplate(around)) return { index, assumed: [] };
  if (!evenIfUsed && around.parameters.some(({ name }) => index.locals.has(name.span.start)))
    return { index, assumed: [] };

  const standIns = around.generics.map(
    (generic) => `export ${generic.constant ? "const" : "type"} ${standIn(generic)};`,
  );
  const text = [withoutTemplate(file.text, around), ...standIns].join("\n");
  const again = analyzeNames(text, options);
  return { index: again.checked?.index ?? index, assumed: around.generics };
}

export function standIn({ name, constant }: Generic): string {
  return `${name.text} = ${constant ? "3" : "f64"}`;
}

function isTemplate({ generics, parameters }: FunctionDeclaration): boolean {
  return generics.length > 0 || parameters.some(({ mode }) => mode === "const");
}

function withoutTemplate(text: string, { name, generics, parameters }: FunctionDeclaration): string {
  const parametersStart = text.indexOf("(", generics.at(-1)?.name.span.end ?? name.span.end);
  const stretches = [
    [name.span.end, Math.max(name.span.end, parametersStart)],
    ...parameters.filter(({ mode }) => mode === "const").map((each) => [each.span.start, each.name.span.start]),
  ];
  return stretches.reduce(
    (result, [start, end]) => result.slice(0, start) + result.slice(start, end).replace(/\S/g, " ") + result.slice(end),
    text,
  );
}
