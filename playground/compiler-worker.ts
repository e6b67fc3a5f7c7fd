/** The real compiler, off the page's thread. */
import { compile } from "../src/compile.ts";
import { inspect, type Inspection } from "../src/tools/inspect/inspect.ts";
import { serve } from "./channel.ts";
import { FILENAME, type CompilerCalls } from "./messages.ts";

let latest: { readonly source: string; readonly inspection: Inspection } | undefined;

function inspected(source: string): Inspection {
  if (latest?.source !== source) latest = { source, inspection: inspect(source, { filename: FILENAME }) };
  return latest.inspection;
}

serve<CompilerCalls>({
  overview(source) {
    const { diagnostics, signatures, account, stages } = inspected(source);
    return { diagnostics, signatures, account, stages: [...stages.keys()] };
  },
  listing: (source, stage) => inspected(source).stages.get(stage)?.(),
  module: (source, options) => compile(source, { ...options, filename: FILENAME, format: "js" }).code,
});
