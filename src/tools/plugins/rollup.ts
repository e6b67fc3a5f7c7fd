/** `nkc/rollup`. */
import path from "node:path";
import type { Plugin } from "rollup";
import { isSourcePath } from "../../../grammar/source.ts";
import { readSource } from "../host/read.ts";
import { resolveOnDisk } from "../host/resolve.ts";
import { isRuntime, runtimeFile } from "../host/shared-runtime.ts";
import { asksForModule, createSharingLoader, splitId } from "./shared/loader.ts";
import { resolveNkOnly } from "./shared/nk-only.ts";
import type { PluginOptions } from "./shared/options.ts";
import { handOver, resolverOf, warnOf } from "./shared/rollup-hooks.ts";

export type { PluginOptions };

const TYPES_ENDING = /\.d(\.nk)\.ts$/i;

/** Lets modules import `.nk` files. */
export default function nk(options: PluginOptions = {}): Plugin {
  const loader = createSharingLoader(options);
  return {
    name: "nkc",
    resolveId: {
      order: "pre",
      async handler(specifier, importer, given) {
        if (isRuntime(specifier, process.cwd())) return runtimeFile(process.cwd());
        warnOf(this, loader.imported(specifier, importer));
        if (!isSourcePath(specifier) || !importer) return resolveNkOnly(specifier, importer);
        // A plugin that resolves as TypeScript does finds the file's types, once they have been written.
        const found = await this.resolve(specifier, importer, { ...given, skipSelf: true }).catch(() => null);
        if (!found) return resolveNkOnly(specifier, importer);
        if (!TYPES_ENDING.test(found.id)) return found;
        const beside = found.id.replace(TYPES_ENDING, "$1");
        return resolveOnDisk(specifier, path.resolve(importer), readSource, () => beside);
      },
    },
    async load(id) {
      const { file, query } = splitId(id);
      if (isRuntime(file, process.cwd())) return loader.runtime(process.cwd());
      if (!asksForModule(file, query)) return null;
      const module = await loader.loadAsync({ file, query, root: process.cwd(), form: "file" }, resolverOf(this));
      return handOver(this, module, [...module.present, ...module.missing]);
    },
  };
}
