/** `nkc/esbuild`. */
import type { Location, PartialMessage, Plugin } from "esbuild";
import path from "node:path";
import type { Diagnostic, SourceRange } from "../../diagnostics/diagnostic.ts";
import { readSource } from "../host/read.ts";
import { withForwardSlashes } from "../host/paths.ts";
import { asksForModule, createLoader, createSharingLoader, withInlineMap } from "./shared/loader.ts";
import { resolveNkOnly } from "./shared/nk-only.ts";
import type { PluginOptions } from "./shared/options.ts";
import { isRuntime, MENTIONS_RUNTIME, runtimeFile } from "../host/shared-runtime.ts";

export type { PluginOptions };

/** Marks the plugin's own question to esbuild, which comes back to it. */
const ASKING = Symbol("asking");

/** Lets modules import `.nk` files. */
export default function nk(options: PluginOptions = {}): Plugin {
  const sharing = createSharingLoader(options);
  const inlining = createLoader({ ...options, runtime: "inline" });
  return {
    name: "nkc",
    setup(build) {
      const root = build.initialOptions.absWorkingDir ?? process.cwd();
      // Where nothing is bundled, an import of the runtime would lead nowhere.
      const loader = build.initialOptions.bundle ? sharing : inlining;
      build.onResolve({ filter: MENTIONS_RUNTIME, namespace: "file" }, ({ path: specifier }) =>
        isRuntime(specifier, root) ? { path: runtimeFile(root) } : undefined,
      );
      build.onResolve({ filter: /\.[nN][kK]($|\?)/, namespace: "file" }, ({ path: specifier, importer }) => ({
        warnings: loader.imported(specifier, importer).map((warning) => messageOf(warning, root)),
      }));
      build.onResolve({ filter: /^[^./]/, namespace: "file" }, async ({ path: specifier, ...given }) => {
        const file = given.pluginData === ASKING ? undefined : resolveNkOnly(specifier, given.importer);
        if (!file) return undefined;
        // An alias, or `external`, has the first word.
        const { importer, resolveDir, kind } = given;
        const { errors } = await build.resolve(specifier, { importer, resolveDir, kind, pluginData: ASKING });
        return errors.length > 0 ? { path: file } : undefined;
      });
      build.onLoad({ filter: /\.[nN][kK]$/, namespace: "file" }, async ({ path: file, suffix: query }) => {
        if (isRuntime(file, root)) return { contents: loader.runtime(root), loader: "js" };
        if (!asksForModule(file, query)) return undefined;
        const module = await loader.loadAsync({ file, query, root, form: "file" }, async (specifier, importer) => {
          const from = { importer, resolveDir: path.dirname(importer), namespace: "file" };
          return (await build.resolve(specifier, { ...from, kind: "import-statement" })).path;
        });
        return {
          contents: module.errors.length > 0 ? "" : withInlineMap(module),
          loader: "js",
          errors: module.errors.map((error) => messageOf(error, root)),
          warnings: module.warnings.map((warning) => messageOf(warning, root)),
          watchFiles: [...module.present, ...module.missing],
        };
      });
    },
  };
}

function messageOf(diagnostic: Diagnostic, root: string): PartialMessage {
  return {
    id: diagnostic.code,
    text: `${diagnostic.code}: ${diagnostic.message}`,
    location: locationOf(diagnostic, root),
    notes: [
      ...diagnostic.related.map((place) => ({ text: place.message, location: locationOf(place, root) })),
      ...(diagnostic.hint ? [{ text: `hint: ${diagnostic.hint}` }] : []),
    ],
  };
}

/** esbuild draws the frame itself, and counts columns in UTF-8 bytes from 0. */
function locationOf(range: SourceRange, root: string): Partial<Location> {
  if (!path.isAbsolute(range.file)) return { file: range.file, line: range.line, column: range.column - 1 };
  const lineText = readSource(range.file)?.split(/\r\n?|\n/)[range.line - 1] ?? "";
  const marked = lineText.slice(range.column - 1, range.endLine === range.line ? range.endColumn - 1 : undefined);
  return {
    file: withForwardSlashes(path.relative(root, range.file)),
    line: range.line,
    column: Buffer.byteLength(lineText.slice(0, range.column - 1)),
    length: Buffer.byteLength(marked),
    lineText,
  };
}
