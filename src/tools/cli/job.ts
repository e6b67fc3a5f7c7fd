/** What `build` and `types` have in common: each turns every input into some files, once or whenever it changes. */
import { commandProblems } from "../../diagnostics/catalogue/commands.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { counted } from "../../diagnostics/problem.ts";
import { build, recall, type Built, type Order } from "../builder/builder.ts";
import { cacheFor } from "../builder/cache.ts";
import { denyingWarnings, fileDiagnostic, isError, shortPath } from "../host/file-diagnostic.ts";
import { specifierOf } from "../host/paths.ts";
import type { Trace } from "../host/trace.ts";
import { findStale, writeOutputs, type Output } from "../host/write.ts";
import type { BuildOptions } from "../../options.ts";
import { findInputs, type Input } from "../host/inputs.ts";
import { Status } from "./status.ts";
import { printDiagnostics } from "./terminal.ts";

export interface Job {
  readonly paths: readonly string[];
  readonly options: BuildOptions;
  readonly denyWarnings?: boolean;
  readonly cache?: boolean | string;
  /** The files that an input becomes, the main one first. */
  readonly targetsOf: (input: Input) => readonly string[];
  /** The text of each of those. */
  readonly textsOf: (input: Input, result: Built) => readonly string[];
  /** The shared runtime: the file that outputs import, and the files that are written for it. */
  readonly runtime: {
    readonly imported: string;
    readonly filesOf: (runtime: NonNullable<Built["runtime"]>) => readonly (readonly [path: string, text: string])[];
  };
}

export interface Product {
  /** None, if there is an error. */
  readonly outputs: readonly Output[];
  readonly diagnostics: readonly Diagnostic[];
  readonly trace: Trace;
}

/** An error in any input leaves all earlier output as it was. */
export function runOnce(job: Job, mode: "write" | "compare"): Status {
  const found = findInputs(job.paths);
  const products = found.inputs.map((input) => produce(job, input));
  // Every input asks for the shared runtime.
  const outputs = [
    ...new Map(products.flatMap((product) => product.outputs).map((output) => [output.path, output])).values(),
  ];
  const diagnostics = [
    ...found.diagnostics,
    ...findCollisions(job, found.inputs),
    ...products.flatMap((product) => product.diagnostics),
  ];
  let written: Output[] = [];
  if (!diagnostics.some(isError)) {
    const outcome = mode === "write" ? writeOutputs(outputs) : { written, diagnostics: findStale(outputs) };
    diagnostics.push(...outcome.diagnostics);
    written = outcome.written;
  }
  printDiagnostics(diagnostics);
  printWritten(written);
  if (diagnostics.some(isError)) return Status.badInput;
  if (written.length === 0) console.log(`The output of ${counted(found.inputs.length, "file")} is up to date.`);
  return Status.success;
}

export function produce(job: Job, input: Input): Product {
  const cache = cacheFor(process.cwd(), job.cache);
  const targets = job.targetsOf(input);
  const runtimePath = job.options.runtime === "shared" ? specifierOf(job.runtime.imported, targets[0]) : undefined;
  const order: Order = { file: input.path, options: { ...job.options, runtimePath }, form: "file", cache };
  const loaded = recall(order) ?? build(order);
  const diagnostics = denyingWarnings(loaded.diagnostics, job.denyWarnings);
  const texts = loaded.result && !diagnostics.some(isError) ? job.textsOf(input, loaded.result) : [];
  const shared = texts.length > 0 && loaded.result?.runtime ? job.runtime.filesOf(loaded.result.runtime) : [];
  if (shared.some(([path]) => targets.includes(path))) {
    const details = { other: "the shared runtime", output: shortPath(targets[0]) };
    return {
      outputs: [],
      diagnostics: [fileDiagnostic(input.path, commandProblems.sharedOutput, details)],
      trace: loaded.trace,
    };
  }
  const files = [...texts.map((text, i) => [targets[i], text] as const), ...shared];
  const outputs = files.map(([path, text]) => ({ source: input.path, path, text }));
  return { outputs, diagnostics, trace: loaded.trace };
}

/** An error for each input whose output an earlier one has claimed. */
export function findCollisions(job: Job, inputs: readonly Input[]): Diagnostic[] {
  const ignoresCase = process.platform === "win32" || process.platform === "darwin";
  const claims = new Map<string, Input>();
  return inputs.flatMap((input) => {
    const [target] = job.targetsOf(input);
    const key = ignoresCase ? target.toLowerCase() : target;
    const other = claims.get(key) ?? input;
    claims.set(key, other);
    const details = { other: shortPath(other.path), output: shortPath(target) };
    return other === input ? [] : [fileDiagnostic(input.path, commandProblems.sharedOutput, details)];
  });
}

/** One line for each source. */
export function printWritten(written: readonly Output[]): void {
  const announced = new Set<string>();
  for (const { source, path } of written) {
    if (!announced.has(source)) console.log(`${shortPath(source)} → ${shortPath(path)}`);
    announced.add(source);
  }
}
