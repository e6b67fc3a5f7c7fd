/** `nkc/vite`. */
// By name, an import that Vite 5 lacks would fail before the plugin could say which version it needs.
import * as vite from "vite";
import type { Environment, Plugin, UserConfig, ViteDevServer } from "vite";
import { compilerIdentity } from "../builder/load-compiler.ts";
import { isInstalled, nearestFolder, realPath } from "../host/paths.ts";
import { isRuntime, runtimeFile } from "../host/shared-runtime.ts";
import esbuildPlugin from "./esbuild.ts";
import rollupPlugin from "./rollup.ts";
import type { AskLater } from "./shared/answers.ts";
import { asksForModule, createSharingLoader, splitId, type LoadedModule } from "./shared/loader.ts";
import { resolveNkOnly } from "./shared/nk-only.ts";
import type { PluginOptions } from "./shared/options.ts";
import { handOver, resolverOf, warnOf } from "./shared/rollup-hooks.ts";

export type { PluginOptions };

/** The part of Vitest's state that `vitest related` and `--changed` fill with the files that were edited. */
interface Vitest {
  readonly config: { readonly related?: string[] };
}

/** Lets modules import `.nk` files: in the dev server, in builds, in workers, on the server and under Vitest. */
export default function nk(options: PluginOptions = {}): Plugin {
  const loader = createSharingLoader(options);
  /** Vite forgets what a module that failed had read, and cannot record a file that is missing. */
  const readBy = new Map<string, ReadonlySet<string>>();
  let server: ViteDevServer | undefined;
  let vitest: Vitest | undefined;

  function remember(file: string, module: LoadedModule, root: string): void {
    const names = [...module.present, ...module.missing].flatMap((name) => [name, realPath(name)]);
    const read = new Set(names.map(vite.normalizePath));
    readBy.set(file, read);
    // Outside its root, Vite watches only the files that it reads itself.
    const own = module.present.map(realPath).filter((name) => !isInstalled(name, root));
    server?.watcher.add([...own, ...awaited(module)]);
    // Vitest sees only JavaScript's imports, so a module counts as edited if anything that it read was.
    const edited = vitest?.config.related;
    if (edited?.some((name) => read.has(name)) && !edited.includes(file)) edited.push(file);
  }

  const load: Plugin["load"] = async function (id) {
    const { file, query } = splitId(id);
    if (!asksForModule(file, query)) return null;
    const { mode, config } = this.environment;
    if (isRuntime(file, config.root)) return loader.runtime(config.root);
    const isForBrowser = mode === "dev" && config.consumer === "client";
    // Vite applies `server.fs` only to the files that it reads itself, so it is left to refuse this one.
    if (isForBrowser && !vite.isFileLoadingAllowed(config, file)) return null;
    const module = await loader.loadAsync(
      { file, query, root: config.root, form: mode === "dev" ? "module" : "file" },
      resolverIn(this.environment, resolverOf(this)),
    );
    // Rolldown cannot watch a file that is missing, only the folder where it would appear.
    if (mode !== "dev") return handOver(this, module, [...module.present, ...awaited(module).map(nearestFolder)]);
    remember(file, module, config.root);
    const imported = module.present.filter((name) => name !== file);
    return handOver(this, module, imported);
  };

  const resolveId: Plugin["resolveId"] = function (specifier, importer) {
    const root = this.environment?.config.root;
    if (root && isRuntime(splitId(specifier).file, root)) return vite.normalizePath(runtimeFile(root));
    warnOf(this, loader.imported(specifier, importer));
    const file = resolveNkOnly(specifier, importer);
    return file && vite.normalizePath(file);
  };
  const compiling = { name: "nkc", enforce: "pre", resolveId, load } satisfies Plugin;

  const plugin: Plugin & { configureVitest(context: { vitest: Vitest }): void } = {
    ...compiling,

    config() {
      // Workers are bundled, and dependencies pre-bundled, without the project's plugins.
      const usesRolldown = this?.meta !== undefined && "rolldownVersion" in this.meta;
      return {
        worker: { plugins: () => [compiling] },
        optimizeDeps: prebundling({ ...options, types: false }, usesRolldown),
      };
    },

    configResolved(config) {
      if (!config.environments) throw new Error("nkc: the plugin needs Vite 6 or later (and so Vitest 3 or later)");
    },

    configureServer(started) {
      server = started;
    },

    configureVitest(context) {
      vitest = context.vitest;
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
  return plugin;
}

/** Vite's bare resolver goes first: by way of the plugins, a package's JavaScript would be queued for pre-bundling. */
function resolverIn(environment: Environment, throughPlugins: AskLater): AskLater {
  return async (specifier, importer) => {
    const resolve = vite.createIdResolver(environment.getTopLevelConfig());
    return (await resolve(environment, specifier, importer)) ?? throughPlugins(specifier, importer);
  };
}

/** The missing files that would mend an error. Vite does not watch for packages. */
function awaited({ errors, missing }: LoadedModule): string[] {
  return errors.length > 0 ? missing.filter((name) => !name.includes("/node_modules/")) : [];
}

/** Of a plugin, only its name decides whether the pre-bundle is made again, so the name holds all that matters. */
function prebundling(options: PluginOptions, usesRolldown: boolean): UserConfig["optimizeDeps"] {
  const name = `nkc ${JSON.stringify(options)} ${compilerIdentity()}`;
  return usesRolldown
    ? { rolldownOptions: { plugins: [{ ...rollupPlugin(options), name }] } }
    : { esbuildOptions: { plugins: [{ ...esbuildPlugin(options), name }] } };
}
