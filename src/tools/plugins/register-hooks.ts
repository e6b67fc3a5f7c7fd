/** The module hooks behind `nkc/register`. They never wait, so Node can run them in any thread. */
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { asksForModule, createLoader, withInlineMap, type Loader } from "./shared/loader.ts";
import { resolveNkOnly } from "./shared/nk-only.ts";
import type { PluginOptions } from "./shared/options.ts";
import { reportPlainly } from "./shared/plain-errors.ts";

interface Setup {
  readonly options: PluginOptions;
  /** Is told the files that each module was made from. */
  readonly watcher?: { postMessage(files: readonly string[]): void };
}

let loader: Loader;
let watcher: Setup["watcher"];

export function initialize(setup: Setup): void {
  loader = createLoader(setup.options);
  watcher = setup.watcher;
}

/** `next` gives a promise in the hooks' own thread, and a value elsewhere. */
export const resolve: ResolveHook = (specifier, context, next) => {
  const importer = context.parentURL?.startsWith("file:") ? fileURLToPath(context.parentURL) : undefined;
  reportPlainly({ warnings: loader.imported(specifier, importer), errors: [] });
  const orNkOnly = (failure: unknown): ReturnType<ResolveHook> => {
    const file = importer && resolveNkOnly(specifier, importer);
    if (!file) throw failure;
    return { url: pathToFileURL(file).href, shortCircuit: true };
  };
  try {
    const resolved = next(specifier, context);
    return resolved instanceof Promise ? resolved.catch(orNkOnly) : resolved;
  } catch (failure) {
    return orNkOnly(failure);
  }
};

export const load: LoadHook = (url, context, next) => {
  if (!url.startsWith("file:")) return next(url, context);
  const { pathname, search } = new URL(url);
  if (!asksForModule(pathname, search)) return next(url, context);
  return { format: "module", source: sourceOf(fileURLToPath(url), search), shortCircuit: true };
};

export function sourceOf(file: string, query?: string): string {
  const module = loader.load({ file, query, root: process.cwd(), form: "module" });
  watcher?.postMessage(module.present);
  reportPlainly(module);
  return withInlineMap(module);
}
