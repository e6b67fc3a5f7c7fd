/** The real compiler, off the page's thread. */
import { compile } from "../../src/compile.ts";
import { inspect, type Inspection } from "../../src/tools/inspect/inspect.ts";
import { serve } from "./channel.ts";
import { FILENAME, type CompilerCalls } from "./messages.ts";

/** The last source that compiled, whose listings stay on show while a later one has errors. */
let good: { readonly source: string; readonly inspection: Inspection } | undefined;

serve<CompilerCalls>({
  overview(source) {
    const { diagnostics, signatures, account, stages } = inspected(source);
    return { diagnostics, signatures, account, stages: [...stages.keys()] };
  },
  listing: (source, stage) => inspected(source).stages.get(stage)?.(),
  module(source, options) {
    const { code, diagnostics } = compile(source, { ...options, filename: FILENAME, format: "js" });
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (error) throw new Error(`${FILENAME}:${error.line}: ${error.message}`);
    return code;
  },
});

function inspected(source: string): Inspection {
  if (good?.source === source) return good.inspection;
  const inspection = inspect(source, { filename: FILENAME });
  if (inspection.stages.size > 0) good = { source, inspection };
  return inspection;
}
