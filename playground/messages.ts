/** What the page and its two workers say to each other. */
import type { Contender } from "../src/tools/arguments/race.ts";
import type { Signature } from "../src/tools/arguments/signature.ts";
import type { Diagnostic } from "../src/diagnostics/diagnostic.ts";
import type { AccountLine } from "../src/tools/inspect/account.ts";
import type { Listing } from "../src/tools/inspect/listing.ts";
import type { BuildOptions } from "../src/options.ts";

export const FILENAME = "main.nk";

export interface Overview {
  readonly diagnostics: readonly Diagnostic[];
  readonly signatures: readonly Signature[];
  readonly account: readonly AccountLine[];
  /** Empty after an error. */
  readonly stages: readonly string[];
}

/** The compiler's worker never runs the user's code. */
export interface CompilerCalls {
  overview(source: string): Overview;
  listing(source: string, stage: string): Listing | undefined;
  module(source: string, options: BuildOptions): string;
}

/** A function to run, on made-up arguments with buffers of `size` elements. */
export interface Job {
  readonly signature: Signature;
  readonly size: number;
}

export interface Entrant extends Contender {
  readonly code: string;
}

export interface RunnerCalls {
  contenders(job: Job): Contender[];
  /** The largest difference between the entrants' results: 0 if they have the same bits. */
  compare(job: Job, entrants: readonly Entrant[]): Promise<number>;
  /** The median seconds a call. */
  time(job: Job, entrant: Entrant): Promise<number>;
  draw(signature: Signature, code: string): Promise<ImageData>;
}
