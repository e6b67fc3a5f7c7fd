/** What a build needs of the compiler. This is the entry of `dist/compiler.cjs`, which is loaded when the cache misses. */
import { analyze } from "../../analyze.ts";
import { loadModules } from "../../check/modules/modules.ts";
import { finish, type CompileResult } from "../../compile.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { Memory } from "../../optimize/reuse.ts";
import { settingsOf, type CompileOptions } from "../../options.ts";
import { asCommonJs } from "./commonjs.ts";
import { withHelpersMapped } from "./helper-map.ts";

export interface Built {
  /** Like `map` and `declarations`, empty if there is an error. */
  readonly code: string;
  readonly map: string;
  readonly declarations: string;
  readonly runtime?: CompileResult["runtime"];
  readonly diagnostics: readonly Diagnostic[];
}

/** What becomes of the code: it goes into a file or a bundle, or is run under its source's name in either format. */
export type Form = "file" | "module" | "commonjs";

/** People edit few files at a time, and a file's IR is large. */
const MOST_REMEMBERED = 8;
/** For the files that were built last, oldest first. */
const memories = new Map<string, Memory>();

export function build(source: string, options: CompileOptions, form: Form): Built {
  const analysis = analyze(source, options, undefined, undefined, memoryFor(options));
  const { code, map, declarations, runtime, diagnostics } = finish(analysis);
  if (code === "" || form === "file") return { code, map, declarations, runtime, diagnostics };
  return {
    code: form === "commonjs" ? asCommonJs(code) : code,
    map: withHelpersMapped(map, code),
    declarations,
    runtime,
    diagnostics,
  };
}

/** Resolves and reads every import, and no more. */
export function followImports(source: string, options: CompileOptions): { diagnostics: readonly Diagnostic[] } {
  try {
    loadModules({ path: options.filename ?? "", name: "", text: source, library: false }, options, []);
  } catch {
    // The build meets the same failure, and reports it.
  }
  return { diagnostics: [] };
}

function memoryFor(options: CompileOptions): Memory {
  const key = JSON.stringify([options.filename, settingsOf(options)]);
  const memory: Memory = memories.get(key) ?? new Map();
  memories.delete(key);
  memories.set(key, memory);
  if (memories.size > MOST_REMEMBERED) memories.delete([...memories.keys()][0]);
  return memory;
}
