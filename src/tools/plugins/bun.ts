/** `bun --preload nkc/bun`. */
import { createRequire } from "node:module";
import { isSourcePath } from "../../../grammar/source.ts";
import { optionsInEnvironment } from "./shared/environment.ts";
import { createLoader, splitId, withInlineMap } from "./shared/loader.ts";
import { resolveNkOnly } from "./shared/nk-only.ts";
import { reportPlainly } from "./shared/plain-errors.ts";

/** The part of Bun that is used. */
declare const Bun: {
  plugin(plugin: { name: string; setup(build: Build): void }): void;
};

interface Build {
  onResolve(where: { filter: RegExp }, find: (given: { path: string; importer: string }) => object | undefined): void;
  onLoad(where: { filter: RegExp }, load: (given: { path: string }) => { contents: string; loader: "js" }): void;
}

if (typeof Bun === "undefined") throw new Error("nkc/bun is for Bun; in Node, use `--import nkc/register`");

const loader = createLoader(optionsInEnvironment());
const require = createRequire(import.meta.url);

Bun.plugin({
  name: "nkc",
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, ({ path: specifier, importer }) => {
      const path = resolveNkOnly(specifier, importer);
      return path === undefined ? undefined : { path };
    });
    build.onLoad({ filter: /\.[nN][kK](\?(?!raw$).*)?$/ }, ({ path }) => {
      const module = loader.load({ ...splitId(path), root: process.cwd(), form: "module" });
      // `--watch` and `--hot` follow only the files that Bun reads itself.
      for (const file of module.present) if (isSourcePath(file)) require(`${file}?raw`);
      reportPlainly(module);
      return { contents: asTranspiled(withInlineMap(module)), loader: "js" };
    });
  },
});

/**
 * Bun heeds a source map only in code that it takes for its own output, which it knows by the first line and reads
 * as Latin-1. Ours is a comment.
 */
function asTranspiled(code: string): string {
  return code.replace(/^.*/, "// @bun").replace(/\P{ASCII}/gu, (found) => `\\u{${found.codePointAt(0)!.toString(16)}}`);
}
