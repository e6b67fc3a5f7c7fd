/** `nkc/vite`. */
import { isFileLoadingAllowed, normalizePath, type Plugin, type UserConfig, type ViteDevServer } from "vite";
import { nearestFolder, realPath } from "../host/paths.ts";
import { asksForModule, createLoader, type LoadedModule } from "./core.ts";
import esbuildPlugin from "./esbuild.ts";
import type { PluginOptions } from "./options.ts";
import { handOver, splitId } from "./rollup-hooks.ts";
import rollupPlugin from "./rollup.ts";

export type { PluginOptions };

/** Lets modules import `.nk` files: in the dev server, in builds, in workers, on the server and under Vitest. */
export default function nk(options: PluginOptions = {}): Plugin {
  const loader = createLoader(options);
  /** Vite forgets what a module that failed had read, and cannot record a file that is missing. */
  const readBy = new Map<string, ReadonlySet<string>>();
  let server: ViteDevServer | undefined;

  function remember(file: string, module: LoadedModule): void {
    const read = [...module.present, ...module.missing].flatMap((name) => [name, realPath(name)]);
    readBy.set(file, new Set(read.map(normalizePath)));
    server?.watcher.add(awaited(module));
  }

  const load: Plugin["load"] = function (id) {
    const { file, query } = splitId(id);
    if (!asksForModule(file, query)) return null;
    const { mode, config } = this.environment;
    const isForBrowser = mode === "dev" && config.consumer === "client";
    // Vite applies `server.fs` only to the files that it reads itself, so it is left to refuse this one.
    if (isForBrowser && !isFileLoadingAllowed(config, file)) return null;
    const module = loader(file, query, config.root);
    // Rolldown cannot watch a file that is missing, only the folder where it would appear.
    if (mode !== "dev") return handOver(this, module, [...module.present, ...awaited(module).map(nearestFolder)]);
    remember(file, module);
    return handOver(
      this,
      module,
      module.present.filter((name) => name !== file),
    );
  };

  return {
    name: "nkc",
    enforce: "pre",
    load,

    config() {
      // Workers are bundled, and dependencies pre-bundled, without the project's plugins.
      const usesRolldown = this?.meta !== undefined && "rolldownVersion" in this.meta;
      return {
        worker: { plugins: () => [{ name: "nkc", enforce: "pre", load }] },
        optimizeDeps: prebundling({ ...options, types: false }, usesRolldown),
      };
    },

    configureServer(started) {
      server = started;
    },

    hotUpdate({ file, modules }) {
      const readers = [...readBy]
        .filter(([, read]) => read.has(file))
        .flatMap(([reader]) => [...(this.environment.moduleGraph.getModulesByFile(reader) ?? [])]);
      // Left undefined by a failed load, which Vite takes to mean that no page is waiting for the module.
      for (const reader of readers) reader.isSelfAccepting ??= false;
      return readers.length > 0 ? [...new Set([...modules, ...readers])] : undefined;
    },
  };
}

/** The missing files that would mend an error. Vite does not watch for packages. */
function awaited({ errors, missing }: LoadedModule): string[] {
  return errors.length > 0 ? missing.filter((name) => !name.includes("/node_modules/")) : [];
}

function prebundling(options: PluginOptions, usesRolldown: boolean): UserConfig["optimizeDeps"] {
  return usesRolldown
    ? { rolldownOptions: { plugins: [rollupPlugin(options)] } }
    : { esbuildOptions: { plugins: [esbuildPlugin(options)] } };
}
