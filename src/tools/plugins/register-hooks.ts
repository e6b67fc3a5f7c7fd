/** The module hooks behind `nkc/register`. They never wait, so Node can run them in any thread. */
import fs from "node:fs";
import type { LoadHook } from "node:module";
import { fileURLToPath } from "node:url";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { renderDiagnostic } from "../../diagnostics/render.ts";
import { withShortPaths } from "../host/file-diagnostic.ts";
import { asksForModule, createLoader, withInlineMap } from "./core.ts";
import type { PluginOptions } from "./options.ts";

const STANDARD_ERROR = 2;

const loader = createLoader(JSON.parse(new URL(import.meta.url).searchParams.get("options") ?? "{}") as PluginOptions);

export const load: LoadHook = (url, context, next) => {
  const { protocol, pathname, search } = new URL(url);
  if (protocol !== "file:" || !asksForModule(pathname, search)) return next(url, context);
  const module = loader(fileURLToPath(url), search, process.cwd());
  // In a thread of its own, `process.stderr` is relayed by the main one, which may have ended by then.
  if (module.warnings.length > 0) fs.writeSync(STANDARD_ERROR, `${rendered(module.warnings)}\n`);
  if (module.errors.length > 0) {
    const error = new SyntaxError(rendered(module.errors));
    const [{ file, line, column }] = module.errors;
    error.stack = `SyntaxError: ${error.message}\n    at ${file}:${line}:${column}`;
    throw error;
  }
  return { format: "module", source: withInlineMap(module), shortCircuit: true };
};

function rendered(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.map((diagnostic) => renderDiagnostic(withShortPaths(diagnostic), { colour: false })).join("\n\n");
}
