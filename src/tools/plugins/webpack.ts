/** `nkc/loader`: for webpack, Rspack and Turbopack. */
import path from "node:path";
import { createLoader, mapWithFullPaths, type Loader } from "./shared/loader.ts";
import type { PluginOptions } from "./shared/options.ts";
import { rendered } from "./shared/plain-errors.ts";

export type { PluginOptions };

/** The part of a loader's `this` that all three tools have. */
interface LoaderContext {
  readonly resourcePath: string;
  readonly resourceQuery?: string;
  readonly rootContext?: string;
  getOptions(): PluginOptions;
  getResolve(options: object): (folder: string, specifier: string) => Promise<unknown>;
  addDependency(file: string): void;
  addMissingDependency(file: string): void;
  emitWarning(warning: Error): void;
  async(): (error: Error | null, code?: string, map?: object) => void;
}

/** One for each set of options. */
const loaders = new Map<string, Loader>();

/** Compiles a `.nk` file. */
export default function nk(this: LoaderContext): void {
  const done = this.async();
  compileResource(this).then(({ code, map }) => done(null, code, map), done);
}

async function compileResource(context: LoaderContext): Promise<{ code: string; map: object }> {
  const { resourcePath: file, resourceQuery: query, rootContext: root = process.cwd() } = context;
  const resolve = context.getResolve({});
  const module = await loaderFor(context.getOptions()).loadAsync(
    { file, query, root, form: "file" },
    async (specifier, importer) => {
      const found = await resolve(path.dirname(importer), specifier);
      return typeof found === "string" ? found : undefined;
    },
  );
  for (const name of module.present) context.addDependency(path.normalize(name));
  for (const name of module.missing) context.addMissingDependency(path.normalize(name));
  for (const warning of module.warnings) context.emitWarning(withoutStack(rendered([warning])));
  if (module.errors.length > 0) throw withoutStack(rendered(module.errors));
  return { code: module.code, map: mapWithFullPaths(module, file) };
}

function loaderFor(options: PluginOptions): Loader {
  const key = JSON.stringify(options);
  if (!loaders.has(key)) loaders.set(key, createLoader(options));
  return loaders.get(key)!;
}

/** The fault is in the source, and the loader's own stack would only hide it. */
function withoutStack(message: string): Error {
  return Object.assign(new Error(message), { stack: "", hideStack: true });
}
