/** All that a compilation asked of the world. While every answer stays the same, so does its result. */
import type { ReadFile } from "../../check/modules/resolve.ts";
import type { CompileOptions } from "../../options.ts";
import { readSource } from "./read.ts";
import { resolveOnDisk, type Ask } from "./resolve.ts";

export interface Trace {
  /** The text of each file that was asked for, or undefined for one that was not there. */
  readonly reads: Map<string, string | undefined>;
  readonly imports: { readonly specifier: string; readonly importer: string; readonly path?: string }[];
}

/** Where the answers come from, if not just from the disk. */
export interface World {
  readonly read?: ReadFile;
  readonly ask?: Ask;
}

type Access = Required<Pick<CompileOptions, "readFile" | "resolve">>;

/** Options for the compiler, and the trace that they fill. */
export function tracing({ read = readSource, ask }: World = {}): Access & { readonly trace: Trace } {
  const trace: Trace = { reads: new Map(), imports: [] };
  const readFile: ReadFile = (path) => {
    if (!trace.reads.has(path)) trace.reads.set(path, read(path));
    return trace.reads.get(path);
  };
  const resolve: Ask = (specifier, importer) => {
    const path = resolveOnDisk(specifier, importer, readFile, ask);
    trace.imports.push({ specifier, importer, path });
    return path;
  };
  return { trace, readFile, resolve };
}

/** Options that give the compiler the same answers again. */
export function replaying({ reads, imports }: Trace): Access {
  return {
    readFile: (path) => reads.get(path),
    resolve: (specifier, importer) =>
      imports.find((known) => known.specifier === specifier && known.importer === importer)?.path,
  };
}

export function isUnchanged({ reads, imports }: Trace, world?: World): boolean {
  const { readFile, resolve } = tracing(world);
  return (
    [...reads].every(([path, text]) => readFile(path) === text) &&
    imports.every(({ specifier, importer, path }) => resolve(specifier, importer) === path)
  );
}
