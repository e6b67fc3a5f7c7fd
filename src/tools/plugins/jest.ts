/** `nkc/jest`: a transform. */
import { createHash } from "node:crypto";
import { resolveImport } from "../../check/modules/resolve.ts";
import { readSource } from "../host/read.ts";
import { createLoader, mapWithFullPaths, type LoadedModule } from "./shared/loader.ts";
import type { PluginOptions } from "./shared/options.ts";
import { reportPlainly } from "./shared/plain-errors.ts";

export type { PluginOptions };

/** The part that is used of what Jest tells a transform. */
interface TransformOptions {
  readonly config: {
    readonly rootDir: string;
    readonly moduleNameMapper?: readonly (readonly [pattern: string, to: string | readonly string[]])[];
  };
  readonly configString?: string;
  readonly instrument?: boolean;
  readonly supportsStaticESM?: boolean;
}

interface Transformer {
  getCacheKey(source: string, file: string, options: TransformOptions): string;
  process(source: string, file: string, options: TransformOptions): { code: string; map: string };
}

function createTransformer(options: PluginOptions = {}): Transformer {
  const loader = createLoader(options);
  const load = (file: string, { config, supportsStaticESM }: TransformOptions): LoadedModule =>
    loader.load({ file, root: config.rootDir, form: supportsStaticESM ? "module" : "commonjs" }, (...question) =>
      mapped(config, ...question),
    );
  return {
    /** The key is the output itself, so it follows every import. Jest asks even when it has that output already. */
    getCacheKey(_, file, given) {
      const module = load(file, given);
      reportPlainly(module);
      const parts = [file, module.code, module.map, given.instrument, given.configString];
      return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
    },
    process(_, file, given) {
      const module = load(file, given);
      reportPlainly({ ...module, warnings: [] });
      return { code: module.code, map: JSON.stringify(mapWithFullPaths(module, file)) };
    },
  };
}

/** Jest gives a transform no resolver, only its aliases. */
function mapped(config: TransformOptions["config"], specifier: string, importer: string): string | undefined {
  for (const [pattern, to] of config.moduleNameMapper ?? []) {
    const match = new RegExp(pattern).exec(specifier);
    if (!match) continue;
    return [to]
      .flat()
      .map((target) => target.replace(/\$(\d+)/g, (_, group: string) => match[Number(group)] ?? ""))
      .map((target) => resolveImport(target, importer, readSource))
      .find((file) => file !== undefined && readSource(file) !== undefined);
  }
  return undefined;
}

export default { createTransformer };
