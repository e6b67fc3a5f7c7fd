/** `nkc/esbuild`. */
import type { Location, PartialMessage, Plugin } from "esbuild";
import path from "node:path";
import type { Diagnostic, SourceRange } from "../../diagnostics/diagnostic.ts";
import { readSource } from "../host/read.ts";
import { withForwardSlashes } from "../host/paths.ts";
import { asksForModule, createLoader, withInlineMap } from "./core.ts";
import type { PluginOptions } from "./options.ts";

export type { PluginOptions };

/** Lets modules import `.nk` files. */
export default function nk(options: PluginOptions = {}): Plugin {
  const loader = createLoader(options);
  return {
    name: "nkc",
    setup(build) {
      const root = build.initialOptions.absWorkingDir ?? process.cwd();
      build.onLoad({ filter: /\.[nN][kK]$/, namespace: "file" }, ({ path: file, suffix }) => {
        if (!asksForModule(file, suffix)) return undefined;
        const module = loader(file, suffix, root);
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
