/** What each name in a file refers to, in a form that compares across files and across analyses. */
import { parse } from "../../../grammar/parse.ts";
import { textOf, type Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import type { SymbolIndex, SymbolInfo } from "../../check/symbols.ts";
import { indexOf, type Snapshot } from "./snapshot.ts";
import { surroundingsOf } from "./templates.ts";
import { wordsOf, type LocalName, type Word } from "./words.ts";

export interface Referent {
  /** The same for all mentions of one thing. The overloads of a name in one file are one thing, as they are to an import. */
  readonly key: string;
  /** Absent for what is built into the compiler. */
  readonly definition?: Span;
  readonly kind: "local" | "field" | "top-level" | "built-in";
}

export interface Mention extends Word {
  /** Absent for a field of a value whose type is not known. */
  readonly referent?: Referent;
  readonly isDeclaration: boolean;
}

interface Names {
  readonly snapshot: Snapshot;
  readonly module: Syntax.Module;
  readonly locals: ReadonlyMap<string, readonly LocalName[]>;
  /** Where each top-level declaration's name starts. */
  readonly topLevel: ReadonlySet<number>;
  /** By the start of a template, what the checker finds in it for made-up arguments. */
  readonly standIns: Map<number, SymbolIndex>;
}

/** In the order of the text. */
export function mentionsIn(snapshot: Snapshot): Mention[] {
  const { module } = parse(snapshot.file);
  const { words, locals: all } = wordsOf(module);
  const locals = new Map<string, LocalName[]>();
  for (const local of all) if (!locals.get(local.text)?.push(local)) locals.set(local.text, [local]);
  const topLevel = new Set(module.declarations.map(({ name }) => name.span.start));
  const names: Names = { snapshot, module, locals, topLevel, standIns: new Map() };
  return words.map((word) => {
    const referent = referentOf(word, names);
    const { file, start } = referent?.definition ?? {};
    const isDeclaration =
      topLevel.has(word.span.start) || (file?.path === snapshot.file.path && start === word.span.start);
    return { ...word, referent, isDeclaration };
  });
}

/** In a shorthand, it is the variable. */
export function mentionAt(mentions: readonly Mention[], offset: number): Mention | undefined {
  return mentions.findLast(({ span }) => span.start <= offset && offset <= span.end);
}

/** The checker's word stands. Where it has none, the scopes of the syntax tree decide. */
function referentOf(word: Word, names: Names): Referent | undefined {
  const { text, span, role } = word;
  if (role === "declared-field") return declaredAt(span, "field");
  if (names.topLevel.has(span.start)) return declaredAt(span, "top-level");
  const symbol =
    symbolIn(indexOf(names.snapshot), word) ?? (role === "plain" ? undefined : symbolInTemplate(word, names));
  if (symbol) return referentFor(symbol, names);
  if (role === "member") return undefined;

  const candidates = role === "plain" ? (names.locals.get(text) ?? []) : [];
  const inSight = candidates
    .filter(({ from, to }) => from <= span.start && span.start < to)
    .sort((a, b) => a.from - b.from);
  const local = candidates.find((each) => each.span.start === span.start) ?? inSight.at(-1);
  if (local) return declaredAt(local.span, "local");
  const global = indexOf(names.snapshot).globals.find(({ name }) => name === text);
  return global ? referentFor(global, names) : { key: text, kind: "built-in" };
}

function symbolIn({ occurrences, shorthands }: SymbolIndex, { span, role, isShorthand }: Word): SymbolInfo | undefined {
  return (isShorthand && role === "member" ? shorthands : occurrences).get(span.start)?.symbol;
}

function symbolInTemplate(word: Word, { snapshot, module, standIns }: Names): SymbolInfo | undefined {
  const { start } = word.span;
  const around = module.declarations.findLast(({ span }) => span.start <= start)?.span.start ?? 0;
  const index = standIns.get(around) ?? surroundingsOf(snapshot, start, true).index;
  standIns.set(around, index);
  return symbolIn(index, word);
}

function referentFor({ name, kind, definition }: SymbolInfo, { snapshot, topLevel }: Names): Referent {
  if (!definition) return { key: kind === "field" ? `.${name}` : name, kind: "built-in" };
  if (kind === "field") return declaredAt(definition, "field");
  const isLocal = definition.file.path === snapshot.file.path && !topLevel.has(definition.start);
  return declaredAt(definition, isLocal ? "local" : "top-level");
}

function declaredAt(definition: Span, kind: Referent["kind"]): Referent {
  const within = kind === "top-level" ? textOf(definition) : definition.start;
  return { key: `${definition.file.path}#${within}`, definition, kind };
}
