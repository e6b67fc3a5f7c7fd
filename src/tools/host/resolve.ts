/** Resolves an import on the disk, where there are also links, and the `paths` of a tsconfig.json. */
import type * as GetTsconfig from "get-tsconfig";
import { createRequire } from "node:module";
import path from "node:path";
import { isSourcePath } from "../../../grammar/source.ts";
import { isPath } from "../../check/modules/paths.ts";
import { resolveImport, type ReadFile } from "../../check/modules/resolve.ts";
import { realPath, withForwardSlashes } from "./paths.ts";

/** A bundler's own resolver. It gives a path, or undefined. */
export type Ask = (specifier: string, importer: string) => string | undefined;

/**
 * Gives the real path, so that a file is one module by whichever links it is reached. `ask` goes first, except for
 * a relative path, which means the same in every tool. What it finds counts only if it is a `.nk` file: a package may
 * offer JavaScript to the bundler, and its source to us.
 */
export function resolveOnDisk(specifier: string, importer: string, readFile: ReadFile, ask?: Ask): string | undefined {
  // An editor's document need not be on any disk.
  if (!path.isAbsolute(importer)) return undefined;
  const isSource = (file?: string): boolean => file !== undefined && isSourcePath(file) && readFile(file) !== undefined;
  const answer = isPath(specifier) && !path.isAbsolute(specifier) ? undefined : ask?.(specifier, importer);
  const found = isSource(answer)
    ? answer
    : (resolveImport(specifier, importer, readFile) ?? aliasesOf(specifier, importer, readFile).find(isSource));
  if (found === undefined) return undefined;
  // Read by this name too, so that a watcher sees a link being pointed elsewhere.
  readFile(found);
  return withForwardSlashes(realPath(found));
}

/** A configuration that cannot be read has none, which is for TypeScript to report. */
function aliasesOf(specifier: string, importer: string, readFile: ReadFile): string[] {
  // Few imports get this far, and every start would pay for loading it.
  const { createPathsMatcher, getTsconfig } = createRequire(import.meta.url)("get-tsconfig") as typeof GetTsconfig;
  try {
    const [config] = ["tsconfig.json", "jsconfig.json"]
      .flatMap((name) => getTsconfig(path.dirname(importer), name) ?? [])
      .sort((a, b) => b.path.length - a.path.length);
    if (!config) return [];
    readFile(config.path);
    return createPathsMatcher(config)?.(specifier) ?? [];
  } catch {
    return [];
  }
}
