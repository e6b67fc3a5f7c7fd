/** `nkc inspect`: the generated code with an account of each source line, or any one stage, as text, JSON or a page. */
import path from "node:path";
import { harmless } from "../../../diagnostics/frame.ts";
import type { CompilerFlags } from "../flags.ts";
import { writeOutputs } from "../../host/write.ts";
import { KINDS, NOTHING_TO_REPORT, type AccountLine } from "../../inspect/account.ts";
import { inspect as inspectSource, type Inspection } from "../../inspect/inspect.ts";
import { textOfListing, withoutBinaries, withoutHelpers, type Listing } from "../../inspect/listing.ts";
import { renderPage } from "../../inspect/page.ts";
import { CommandError, Status } from "../status.ts";
import { findExport, loadOrStop } from "../subject.ts";
import { distinct, painterFor, printDiagnostics } from "../terminal.ts";

interface InspectFlags extends CompilerFlags {
  readonly stage?: string;
  readonly json?: boolean;
  readonly html?: string;
}

const COLOURS = { gain: "green", neutral: "cyan", cost: "yellow" } as const;

export function inspect(file: string, only: string | undefined, flags: InspectFlags): Status {
  const inspection = loadOrStop(file, (source, options) => inspectSource(source, { ...flags, ...options }, only));
  if (only !== undefined) findExport(inspection, only, file);
  if (!flags.json) printDiagnostics(inspection.diagnostics);
  const stage = flags.stage ?? "optimized";
  const names = [...inspection.stages.keys()];

  if (stage === "list") console.log(flags.json ? JSON.stringify(names) : names.join("\n"));
  else if (flags.html !== undefined) return writePage(inspection, stage, { file, only, target: flags.html });
  else if (flags.json) console.log(JSON.stringify(asJson(inspection, stage), null, 2));
  else if (flags.stage !== undefined) console.log(textOfListing(listingOf(inspection, stage)));
  else printAccount(listingOf(inspection, stage), inspection.account);
  return Status.success;
}

/** Stage names that scripts may hold from a release, each with the stage that shows the IR at that point. */
const FORMER_STAGES = new Map([
  ["share-reciprocals", "select-branches"],
  ["chain-extremes", "select-branches"],
  ["wrap-once", "prove-3"],
]);

function listingOf({ stages }: Inspection, stage: string): Listing {
  const list = stages.get(FORMER_STAGES.get(stage) ?? stage);
  if (list) return list();
  throw new CommandError(Status.wrongUsage, `there is no stage \`${stage}\``, `try ${[...stages.keys()].join(", ")}`);
}

function writePage(
  inspection: Inspection,
  stage: string,
  { file, only, target }: { file: string; only?: string; target: string },
): Status {
  const hasSimd = inspection.signatures.some(({ name, simd }) => simd && name === (only ?? name));
  const names = new Set([stage, "optimized", "naive", ...(hasSimd ? ["wasm"] : [])]);
  const shown = new Map([...names].map((name) => [name, listingOf(inspection, name)]));
  const text = renderPage(inspection, [path.basename(file), ...(only ? [only] : [])].join(" › "), shown);
  const { diagnostics } = writeOutputs([{ source: file, path: path.resolve(target), text }]);
  printDiagnostics(diagnostics);
  if (diagnostics.length > 0) return Status.badInput;
  console.log(`${file} → ${target}`);
  return Status.success;
}

/** This shape is public. Within one `version`, fields are only ever added. */
function asJson(inspection: Inspection, stage: string): object {
  const listing = listingOf(inspection, stage);
  return {
    version: 1,
    functions: inspection.signatures.map(({ name }) => name),
    stages: [...inspection.stages.keys()],
    stage,
    code: textOfListing(listing),
    origins: listing.lines.flatMap(({ origins }, i) => origins.map((origin) => ({ codeLine: i + 1, ...origin }))),
    account: inspection.account,
    diagnostics: distinct(inspection.diagnostics),
  };
}

/** The account comes last, where it is still on the screen. */
function printAccount(listing: Listing, account: readonly AccountLine[]): void {
  const paint = painterFor(process.stdout);
  console.log(`${withoutBinaries(textOfListing(withoutHelpers(listing))).trimEnd()}\n`);
  console.log(paint("dim", "// `--stage optimized` prints the whole module, with its helpers.\n"));
  console.log(paint("bold", account.length > 0 ? "What the optimizer did" : NOTHING_TO_REPORT));
  const width = Math.max(...Object.values(KINDS).map(({ label }) => label.length));
  for (const { file, line, source, remarks } of account) {
    const excerpt = source.length > 120 ? `${source.slice(0, 120)}…` : source;
    console.log(`\n${paint("cyan", `${harmless(file)}:${line}`)}  ${harmless(excerpt)}`);
    for (const { kind, message } of remarks) {
      console.log(`  ${paint(COLOURS[KINDS[kind].verdict], KINDS[kind].label.padEnd(width))}  ${harmless(message)}`);
    }
  }
}
