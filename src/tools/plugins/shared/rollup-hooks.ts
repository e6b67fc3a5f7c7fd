/** What the hooks of Rollup, Rolldown and Vite have in common. */
import type { Diagnostic } from "../../../diagnostics/diagnostic.ts";
import { renderDiagnostic } from "../../../diagnostics/render.ts";
import { shortPath, withShortPaths } from "../../host/file-diagnostic.ts";
import type { AskLater } from "./answers.ts";
import type { LoadedModule } from "./loader.ts";

interface Log {
  readonly message: string;
  readonly id: string;
  readonly loc: { readonly file: string; readonly line: number; readonly column: number };
  readonly frame: string;
  readonly stack: string;
}

/** The part of `this` that all three tools give a hook. */
export interface HookContext {
  addWatchFile(file: string): void;
  resolve(specifier: string, importer: string): Promise<{ readonly id: string } | null>;
  warn(log: Log): void;
  error(log: Log): never;
}

export interface Source {
  readonly code: string;
  readonly map: string;
}

export function resolverOf(context: HookContext): AskLater {
  return async (specifier, importer) => (await context.resolve(specifier, importer))?.id;
}

/** This is `load` rather than `transform`, because the map of a transform cannot reach into imported files. */
export function handOver(context: HookContext, module: LoadedModule, watched: readonly string[]): Source {
  for (const file of watched) context.addWatchFile(file);
  warnOf(context, module.warnings);
  if (module.errors.length > 0) context.error(logOf(module.errors));
  return { code: module.code, map: module.map };
}

export function warnOf(context: Pick<HookContext, "warn">, warnings: readonly Diagnostic[]): void {
  for (const warning of warnings) context.warn(logOf([warning]));
}

/** A hook can fail only once, so later errors follow in the first one's frame. */
function logOf([first, ...rest]: readonly Diagnostic[]): Log {
  const frame = [
    first.frame,
    ...first.related.map((place) => `${shortPath(place.file)}:${place.line}:${place.column} - ${place.message}`),
    ...(first.hint ? [`hint: ${first.hint}`] : []),
    ...rest.map((diagnostic) => `\n${renderDiagnostic(withShortPaths(diagnostic), { colour: false })}`),
  ];
  return {
    message: `${first.code}: ${first.message}`,
    id: first.file,
    loc: { file: first.file, line: first.line, column: first.column - 1 },
    // Vite's overlay shows a frame only if its gutter is drawn like this.
    frame: frame.join("\n").replace(/^([\d ]+)│/gm, "$1|"),
    // The fault is in the source, and the plugin's own stack would only hide it.
    stack: "",
  };
}
