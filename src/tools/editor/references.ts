/** Find references: every mention of the thing under the cursor, in every file of the project. */
import { textOf, type SourceFile, type Span } from "../../../grammar/source.ts";
import { mentionAt, mentionsIn } from "./mentions.ts";
import type { Snapshot } from "./snapshot.ts";

/** The files among which a name may be used. */
export interface Project {
  /** With their text as the editor has it. */
  files(): SourceFile[];
  /** Checks a file. `changed` stands in for the text of some files, by path. */
  check(file: SourceFile, changed?: ReadonlyMap<string, string>): Snapshot;
}

export function referencesAt(snapshot: Snapshot, offset: number, project: Project, withDeclaration: boolean): Span[] {
  const own = mentionsIn(snapshot);
  const { referent, text } = mentionAt(own, offset) ?? {};
  if (!referent || text === undefined) return [];
  const { key, definition, kind } = referent;
  // A file that imports it under another name still spells its own.
  const name = definition ? textOf(definition) : text;
  const others =
    kind === "local"
      ? []
      : project.files().filter((file) => file.path !== snapshot.file.path && file.text.includes(name));
  const found = [own, ...others.map((file) => mentionsIn(project.check(file)))]
    .flat()
    .filter((mention) => mention.referent?.key === key);
  const spans = found.filter(({ isDeclaration }) => withDeclaration || !isDeclaration).map(({ span }) => span);
  const isOutside = definition && !found.some(({ isDeclaration }) => isDeclaration);
  return withDeclaration && isOutside ? [definition, ...spans] : spans;
}
