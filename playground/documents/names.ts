/** Names drafts after what they hold. It goes by the words of the source, since a draft need not parse. */
import type { Draft } from "./drafts.ts";

const LONGEST = 32;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const NAME = String.raw`\s+([\p{ID_Start}_$][\p{ID_Continue}$]*)`;
/** The first of these to match gives the name. */
const TELLING = [
  String.raw`\bexport\s+(?:fn|kernel)`,
  String.raw`\bexport\s+(?:const|struct|enum|type)`,
  String.raw`\b(?:fn|kernel|struct|enum)`,
].map((keywords) => new RegExp(keywords + NAME, "gu"));

/** By each draft's id. Drafts that would share a name are numbered from the oldest, so that none changes its number. */
export function namesOf(drafts: readonly Draft[]): Map<string, string> {
  const counts = new Map<string, number>();
  const oldestFirst = drafts.toSorted((a, b) => (a.id < b.id ? -1 : 1));
  return new Map(
    oldestFirst.map(({ id, source }) => {
      const name = nameOf(source);
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      return [id, count === 1 ? name : `${name} (${count})`];
    }),
  );
}

/** Its exported functions, such as `drift, blend`, or failing those its other declarations or its first line. */
export function nameOf(source: string): string {
  const code = source.replace(COMMENT, " ");
  const lists = TELLING.map((pattern) => [...new Set(Array.from(code.matchAll(pattern), ([, name]) => name))]);
  const firstLine = /[^\s/*].*/.exec(source)?.[0].trim();
  const characters = [...(lists.find((names) => names.length > 0)?.join(", ") ?? firstLine ?? "Empty draft")];
  return characters.length <= LONGEST ? characters.join("") : `${characters.slice(0, LONGEST - 1).join("")}…`;
}
