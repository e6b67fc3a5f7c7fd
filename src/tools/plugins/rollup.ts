/** `nkc/rollup`. */
import type { Plugin } from "rollup";
import { asksForModule, createLoader } from "./core.ts";
import type { PluginOptions } from "./options.ts";
import { handOver, splitId } from "./rollup-hooks.ts";

export type { PluginOptions };

/** Lets modules import `.nk` files. */
export default function nk(options: PluginOptions = {}): Plugin {
  const loader = createLoader(options);
  return {
    name: "nkc",
    load(id) {
      const { file, query } = splitId(id);
      if (!asksForModule(file, query)) return null;
      const module = loader(file, query, process.cwd());
      return handOver(this, module, [...module.present, ...module.missing]);
    },
  };
}
