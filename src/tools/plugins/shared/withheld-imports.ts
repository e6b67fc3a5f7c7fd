/**
 * Warns when JavaScript imports a template, which its module does not have. The tool then fails with only "no such
 * export", or gives `undefined`, and this says why. An import may be seen before its module is loaded, or after.
 */
import path from "node:path";
import { isSourcePath, type Span } from "../../../../grammar/source.ts";
import { commandProblems } from "../../../diagnostics/catalogue/commands.ts";
import type { Diagnostic } from "../../../diagnostics/diagnostic.ts";
import { toDiagnostic } from "../../../diagnostics/publish.ts";
import { realPath } from "../../host/paths.ts";
import { readSource } from "../../host/read.ts";

export interface WithheldImports {
  /** For each import that a tool resolves. */
  imported(specifier: string, importer: string | undefined): Diagnostic[];
  /** For each module that is handed to it. */
  loaded(file: string, declarations: string): Diagnostic[];
}

/** Importers may be TypeScript, JSX or Vue, so they are not parsed. At worst, an import in a comment gets a warning. */
const NAMED_IMPORT = /\b(?:import|export)\s*\{([^{}]*)\}\s*from\s*["']([^"'\n]+)["']/dg;
const FIRST_OF_ITEM = /(?<=(?:^|,)\s*)[\p{ID_Continue}$]+/gu;
/** The comment that the compiler leaves at the end of a module's declarations. */
const NOTE = /(?<=^\/\/ )`([^`]+)` .*, so only \.nk files can import it.*/gm;

export function watchWithheldImports(): WithheldImports {
  /** Both are by a module's real path. Where only the tool can work that out, as for an alias, its file's name serves. */
  const notes = new Map<string, ReadonlyMap<string, string>>();
  const waiting = new Map<string, Span[]>();

  function warningsFor(names: readonly Span[], module: string): Diagnostic[] {
    return names.flatMap((span) => {
      const why = notes.get(module)?.get(span.file.text.slice(span.start, span.end));
      return why === undefined ? [] : toDiagnostic({ entry: commandProblems.withheldImport, span, details: { why } });
    });
  }

  return {
    imported(specifier, importer) {
      const [target] = specifier.split("?");
      if (!importer || !isSourcePath(target) || isSourcePath(importer)) return [];
      const module = /^\.\.?\//.test(target) ? realPath(path.resolve(importer, "..", target)) : path.basename(target);
      const names = namesImported(specifier, importer);
      if (!notes.has(module)) waiting.set(module, [...(waiting.get(module) ?? []), ...names]);
      return warningsFor(names, module);
    },
    loaded(file, declarations) {
      const reasons = new Map(Array.from(declarations.matchAll(NOTE), ([sentence, name]) => [name, sentence]));
      return [realPath(file), path.basename(file)].flatMap((module) => {
        const names = waiting.get(module) ?? [];
        notes.set(module, reasons);
        waiting.delete(module);
        return warningsFor(names, module);
      });
    },
  };
}

function namesImported(specifier: string, importer: string): Span[] {
  const file = { path: importer, name: path.basename(importer), text: readSource(importer) ?? "", library: false };
  const imports = [...file.text.matchAll(NAMED_IMPORT)].filter((match) => match[2] === specifier);
  return imports.flatMap(({ 1: list, indices }) =>
    Array.from(list.matchAll(FIRST_OF_ITEM), ({ 0: name, index }) => {
      const start = (indices?.[1]?.[0] ?? 0) + index;
      return { file, start, end: start + name.length };
    }),
  );
}
