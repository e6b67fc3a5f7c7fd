/** Puts programs together as the source of one module, and of the file that it imports. */
import { parameterText } from "./functions.ts";
import { HELPERS_FOLLOW, parametersOf, type Program } from "./program.ts";
import { render } from "./tree.ts";
import { SHARED_DECLARATIONS } from "./types.ts";

export interface Sources {
  /** Its export `run0` is the first program, and so on. */
  readonly source: string;
  /** The text of `LIBRARY`, which is empty unless a program imports its helpers. */
  readonly library: string;
  readonly lowered: boolean;
  /** The line of `source` that each program starts on. */
  readonly firstLines: readonly number[];
}

export const LIBRARY = "library.nk";

const DECLARATION = /^((?:@[\w()]+ )*)(fn|kernel|struct|enum|const) (\w+)/gm;

export function moduleOf(list: readonly Program[]): Sources {
  let library = "";
  const texts = list.map((program, k) => {
    const parameters = parametersOf(program).map(parameterText).join(", ");
    const text = `${program.attributes} export kernel run$(${parameters})${render(program.tree)}`;
    const [entry, helpers] = indented(text.trimStart().replaceAll("$", String(k))).split(HELPERS_FOLLOW);
    if (!program.imports) return entry + helpers;
    library += helpers;
    return entry;
  });
  let source = texts.join("");
  const shared = sharedDeclarationsFor(source + library);
  if (list.some((program) => program.imports)) {
    const names = Array.from((library + shared).matchAll(DECLARATION), (match) => match[3]);
    const imported = new Set(names.filter((name) => name !== "operator"));
    if (imported.size > 0) source += `import { ${[...imported].join(", ")} } from "./${LIBRARY}";\n`;
    library = (library + shared).replace(DECLARATION, "$1export $2 $3");
  } else {
    source += shared;
  }
  let line = 1;
  const firstLines = [line, ...texts.map((text) => (line += text.split("\n").length - 1))];
  return { source, library, lowered: list[0].lowered, firstLines };
}

function sharedDeclarationsFor(source: string): string {
  const wanted = new Set<string>();
  for (const [word, text] of SHARED_DECLARATIONS.toReversed()) {
    if (new RegExp(`\\b${word}\\b`).test(source + [...wanted].join())) wanted.add(text);
  }
  return [...wanted].map((text) => `${text}\n`).join("");
}

function indented(text: string): string {
  let depth = 0;
  const lines = text.split("\n").map((line) => {
    if (line.startsWith("}")) depth--;
    const placed = "  ".repeat(Math.max(0, depth)) + line;
    if (line.endsWith("{")) depth++;
    return placed;
  });
  return lines.join("\n");
}
