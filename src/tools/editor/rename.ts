/**
 * Renames a thing in every file of the project. The renamed files are checked before any edit is offered: each name must
 * still refer to what it did, so a rename never captures a variable, hides a built-in or merges two functions.
 */
import { placeOf, textOf, type SourceFile, type Span } from "../../../grammar/source.ts";
import { Identifier, lexer } from "../../../grammar/tokens.ts";
import { isError, type Edit, type Problem } from "../../diagnostics/problem.ts";
import { toDiagnostic } from "../../diagnostics/publish.ts";
import { mentionAt, mentionsIn, type Mention, type Referent } from "./mentions.ts";
import type { Project } from "./references.ts";
import type { Snapshot } from "./snapshot.ts";

/** Why a rename is not made, in words for the user. */
export class RenameRefusal extends Error {}

interface Subject {
  readonly span: Span;
  readonly text: string;
  readonly key: string;
  readonly definition: Span;
  /** A local, or the name that one file imports something under. */
  readonly isLocal: boolean;
  readonly kind: Referent["kind"];
}

interface Reading {
  readonly snapshot: Snapshot;
  readonly mentions: readonly Mention[];
}

/** The name under the cursor, if there is one. Throws `RenameRefusal` if it is not the user's to rename. */
export function subjectAt(snapshot: Snapshot, offset: number): Subject | undefined {
  const mention = mentionAt(mentionsIn(snapshot), offset);
  if (!mention) return undefined;
  const { span, text, referent } = mention;
  const definition = referent?.definition;
  if (!definition) throw new RenameRefusal(`\`${text}\` is built in, or has no declaration that can be found.`);
  const isAlias = textOf(definition) !== text;
  if (!isAlias && (definition.file.library || definition.file.path.includes("/node_modules/"))) {
    throw new RenameRefusal(`\`${text}\` is declared in a library. Import it under another name with \`as\`.`);
  }
  const { key, kind } = referent;
  return { span, text, key, definition, isLocal: kind === "local" || isAlias, kind };
}

export function renameAt(snapshot: Snapshot, offset: number, name: string, project: Project): Edit[] {
  const subject = subjectAt(snapshot, offset);
  if (!subject || name === subject.text) return [];
  const { tokens } = lexer.tokenize(name);
  if (tokens[0]?.tokenType !== Identifier || tokens[0].image !== name) {
    throw new RenameRefusal(`\`${name}\` cannot be a name.`);
  }
  const before = filesAffected(snapshot, subject, project).map(reading);
  const edits = before.map((each) => editsIn(each, subject, name));
  const changed = new Map(before.map(({ snapshot: { file } }, i) => [file.path, edited(file, edits[i])]));
  const after = before.map(({ snapshot: { file } }) => reading(project.check(file, changed)));
  requireSameMeaning(before, after, name);
  return edits.flat();
}

function reading(snapshot: Snapshot): Reading {
  return { snapshot, mentions: mentionsIn(snapshot) };
}

/** The file of the declaration, and all that import it at any depth. */
function filesAffected(snapshot: Snapshot, { isLocal, definition }: Subject, project: Project): Snapshot[] {
  const own = project.check(snapshot.file);
  if (isLocal) return [own];
  const home = definition.file;
  const others = new Map([home, ...project.files()].map((file) => [file.path, file]));
  others.delete(own.file.path);
  const checked = [own, ...[...others.values()].map((file) => project.check(file))];
  return checked.filter(
    ({ file, analysis }) => file.path === home.path || analysis.checked?.dependencies.includes(home.path),
  );
}

function editsIn({ mentions }: Reading, { key, text, definition, kind }: Subject, name: string): Edit[] {
  const namesakes = mentions.filter((mention) => mention.text === text);
  // Functions from two files may share a name, but which one a later call takes would then be a surprise.
  const rival = mentions.find((mention) => mention.text === name && mention.referent?.kind === "top-level");
  if (rival && kind === "top-level" && namesakes.some(({ referent }) => referent?.key === key)) {
    throw new RenameRefusal(`The name \`${name}\` is taken, at ${placeOf(rival.span)}.`);
  }
  const unknown = namesakes.find(({ referent }) => !referent);
  if (unknown && kind === "field") {
    throw new RenameRefusal(
      `It is not known whether \`${text}\` at ${placeOf(unknown.span)} is the field at ${placeOf(definition)}.`,
    );
  }
  return namesakes
    .filter(({ referent }) => referent?.key === key)
    .map(({ span, role, isShorthand }) => {
      if (!isShorthand) return { span, text: name };
      return { span, text: role === "member" ? `${name}: ${text}` : `${text}: ${name}` };
    });
}

function edited({ text }: SourceFile, edits: readonly Edit[]): string {
  const pieces = edits.map((edit, i) => text.slice(edits[i - 1]?.span.end ?? 0, edit.span.start) + edit.text);
  return pieces.join("") + text.slice(edits.at(-1)?.span.end ?? 0);
}

/** The mentions pair off in order. Two must have one referent afterwards exactly if they had one before. */
function requireSameMeaning(before: readonly Reading[], after: readonly Reading[], name: string): void {
  const [forward, backward] = [new Map<string | undefined, unknown>(), new Map<string | undefined, unknown>()];
  const errorsOf = ({ snapshot }: Reading): Problem[] => snapshot.analysis.problems.filter(isError);
  before.forEach((old, i) => {
    const codes = errorsOf(old).map(({ entry }) => entry.code);
    for (const error of errorsOf(after[i])) {
      const known = codes.indexOf(error.entry.code);
      if (known >= 0) codes.splice(known, 1);
      else
        throw new RenameRefusal(`That would cause an error at ${placeOf(error.span)}: ${toDiagnostic(error).message}.`);
    }
    old.mentions.forEach((mention, k) => {
      const [from, to] = [mention.referent?.key, after[i].mentions.at(k)?.referent?.key];
      if (!forward.has(from)) forward.set(from, to);
      if (!backward.has(to)) backward.set(to, from);
      if (forward.get(from) === to && backward.get(to) === from) return;
      throw new RenameRefusal(
        `The name \`${name}\` is taken: \`${mention.text}\` at ${placeOf(mention.span)} would mean something else.`,
      );
    });
  });
}
