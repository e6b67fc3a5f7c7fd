/** Builds a file from the disk, unless the cache has a result whose every source and import is as it was. */
import { settingsOf, type BuildOptions } from "../../options.ts";
import { load, type Loaded } from "../host/load.ts";
import { realPath } from "../host/paths.ts";
import { readSource } from "../host/read.ts";
import type { Ask } from "../host/resolve.ts";
import { isUnchanged, type Trace } from "../host/trace.ts";
import type { Cache } from "./cache.ts";
import type { Built, Form } from "./compiler.ts";
import { compilerIdentity, withCompiler } from "./load-compiler.ts";

export type { Built, Form };

export interface Order {
  readonly file: string;
  readonly options: BuildOptions;
  readonly form: Form;
  readonly cache?: Cache;
}

interface Entry {
  readonly built: Built;
  readonly reads: readonly (readonly [path: string, text: string | null])[];
  readonly imports: Trace["imports"];
}

/** Undefined if there is no result that still holds. */
export function recall(order: Order, ask?: Ask): Loaded<Built> | undefined {
  const key = order.cache && keyOf(order, readSource(order.file));
  const bytes = key && order.cache.get(key);
  if (!bytes) return undefined;
  const { built, reads, imports } = JSON.parse(bytes.toString()) as Entry;
  const trace = { reads: new Map(reads.map(([path, text]) => [path, text ?? undefined])), imports };
  return isUnchanged(trace, { ask }) ? { result: built, diagnostics: built.diagnostics, trace } : undefined;
}

/** A result with errors is not kept, since one may be the machine's fault, such as a full stack. */
export function build(order: Order, ask?: Ask): Loaded<Built> {
  const { file, options, form, cache } = order;
  const loaded = withCompiler(cache, (compiler) =>
    load(file, (source, where) => compiler.build(source, { ...options, ...where }, form), ask),
  );
  const { result, trace } = loaded;
  const reads = [...trace.reads].map(([path, text]) => [path, text ?? null] as const);
  const [[, source]] = reads;
  const key = cache && keyOf(order, source ?? undefined);
  if (key && result?.code) {
    const entry: Entry = { built: result, reads, imports: trace.imports };
    cache.set(key, Buffer.from(JSON.stringify(entry)));
  }
  return loaded;
}

/** Puts to `ask` every question that a build would, at a small part of its cost. */
export function followImports({ file, cache }: Order, ask: Ask): void {
  withCompiler(cache, (compiler) => load(file, compiler.followImports, ask));
}

/** The file's own text is in the key, so that going back to an earlier one, as on another branch, finds its result. */
function keyOf({ file, options, form }: Order, source: string | undefined): string | undefined {
  const identity = compilerIdentity();
  return identity && JSON.stringify([identity, settingsOf(options), form, realPath(file), source]);
}
