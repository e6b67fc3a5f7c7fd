/**
 * `--watch`. An event from the disk only says that it is time to look: what is rebuilt follows from comparing the
 * text that each input read last time with what is there now, so lost, doubled and reordered events do no harm.
 */
import fs from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Diagnostic } from "../../../diagnostics/diagnostic.ts";
import { counted } from "../../../diagnostics/problem.ts";
import { readSource } from "../../host/read.ts";
import { isError, shortPath } from "../../host/file-diagnostic.ts";
import { isUnchanged, type Trace } from "../../host/trace.ts";
import { realPath } from "../../host/paths.ts";
import { interestsIn, subscribe, type Interests } from "../../host/subscribe.ts";
import { removeGenerated, writeOutputs } from "../../host/write.ts";
import { findInputs, type Input } from "../../host/inputs.ts";
import { findCollisions, printWritten, produce, type Job } from "../job.ts";
import { printDiagnostics } from "../terminal.ts";

/** An editor saves in several steps. */
const SETTLING_MILLISECONDS = 40;

interface Session {
  readonly job: Job;
  readonly built: Map<string, Watched>;
  /** About the paths themselves, as last printed. */
  complaints?: readonly Diagnostic[];
}

interface Watched {
  readonly input: Input;
  /** Where the input led, since a link can be pointed elsewhere. */
  readonly real: string;
  readonly trace: Trace;
  /** Watched again if one is deleted. One that is edited, as by a formatter, is left until the source changes. */
  readonly outputs: readonly string[];
  readonly failed: boolean;
}

export async function watch(job: Job): Promise<never> {
  const session: Session = { job, built: new Map() };
  let interests: Interests = new Map();
  for (;;) {
    // Subscribing comes before looking, so that no change can fall between the two.
    const listening = new AbortController();
    const changed = new Promise<void>((resolve) => subscribe(interests, listening.signal, resolve));
    const latest = refresh(session);
    if (isDeepStrictEqual(latest, interests)) await changed.then(() => delay(SETTLING_MILLISECONDS));
    listening.abort();
    interests = latest;
  }
}

/** Brings the output up to date, and says what could make it stale again. */
function refresh(session: Session): Interests {
  const { job, built } = session;
  const found = findInputs(job.paths);
  const collisions = findCollisions(job, found.inputs);
  const complaints = [...found.diagnostics, ...collisions];
  const hasNewComplaints = !isDeepStrictEqual(complaints, session.complaints);
  if (hasNewComplaints) printDiagnostics(complaints);
  session.complaints = complaints;

  const inputs = found.inputs.filter((input) => !collisions.some(({ file }) => file === input.path));
  const present = new Set(inputs.map((input) => input.path));
  const gone = [...built.values()].filter(({ input }) => !present.has(input.path));
  for (const { input } of gone) forget(session, input);
  const stale = inputs.filter((input) => !isCurrent(built.get(input.path)));
  printDiagnostics(stale.flatMap((input) => rebuild(session, input)));

  if (hasNewComplaints || gone.length > 0 || stale.length > 0) {
    const failed = [...built.values()].filter((entry) => entry.failed).length;
    console.log(`Watching ${counted(inputs.length, "file")}${failed > 0 ? `, ${failed} with errors` : ""}.`);
  }
  const files = [...built.values()].flatMap((entry) => [...entry.trace.reads.keys(), ...entry.outputs]);
  return interestsIn([...job.paths.map((given) => path.resolve(given)), ...files], found.folders);
}

function forget({ job, built }: Session, input: Input): void {
  built.delete(input.path);
  const [main] = job.targetsOf(input).filter(removeGenerated);
  if (main) console.log(`Removed ${shortPath(main)}`);
}

function isCurrent(entry: Watched | undefined): boolean {
  if (entry === undefined || entry.real !== realPath(entry.input.path)) return false;
  return isUnchanged(entry.trace) && entry.outputs.every(fs.existsSync);
}

function rebuild({ job, built }: Session, input: Input): Diagnostic[] {
  const product = produce(job, input);
  const outcome = writeOutputs(product.outputs);
  printWritten(outcome.written);
  // Once whatever was in the way has moved, the build is tried again.
  if (outcome.diagnostics.length > 0)
    for (const file of job.targetsOf(input)) product.trace.reads.set(file, readSource(file));
  const diagnostics = [...product.diagnostics, ...outcome.diagnostics];
  const failed = diagnostics.some(isError);
  const outputs = failed ? [] : job.targetsOf(input);
  built.set(input.path, { input, real: realPath(input.path), trace: product.trace, outputs, failed });
  return diagnostics;
}
