/** What the page and its three kinds of worker say to each other. */
import type { Range } from "vscode-languageserver-types";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import type { BuildOptions } from "../../src/options.ts";
import type { Plan } from "../../src/tools/arguments/plan.ts";
import type { Contender, Worst } from "../../src/tools/arguments/race.ts";
import type { Recipe } from "../../src/tools/arguments/recipes.ts";
import type { Signature } from "../../src/tools/arguments/signature.ts";
import type { AccountLine } from "../../src/tools/inspect/account.ts";
import type { Listing } from "../../src/tools/inspect/listing.ts";
import type { Picture } from "../run/picture.ts";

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

export interface Suggestion {
  readonly label: string;
  readonly kind?: string;
  /** Its signature and doc comment. */
  readonly markdown: string;
}

export interface LanguageCalls {
  hover(source: string, offset: number): { range: Range; markdown: string } | undefined;
  /** An incomplete list must be asked for again after each letter. */
  complete(source: string, offset: number): { suggestions: Suggestion[]; isIncomplete: boolean };
  /** With a `problem`, the text is the source as it was. */
  format(source: string): { text: string; problem?: string };
}

/** What came of one call. The lines that it prints are told as they come. */
export interface Called {
  /** Each argument, then the result and what was written, as a name and the text of a value. */
  readonly values: readonly (readonly [string, string])[];
  /** How many printed lines were left out. */
  readonly untold: number;
  readonly picture?: Picture;
  readonly thrown?: string;
}

/** The arguments of a race, and who takes part. */
export interface Planned {
  readonly plan: Plan;
  readonly inputs: readonly string[];
  readonly contenders: readonly Contender[];
}

export interface Entrant extends Contender {
  readonly code: string;
}

export interface RunnerCalls {
  call(signature: Signature, recipe: Recipe, code: string): Promise<Called>;
  /** `size` is the most elements that a buffer may have. A refusal says why no arguments would do. */
  plan(signature: Signature, size: number, code: string): Promise<Planned | { refusal: string }>;
  /** The result that is furthest from the first entrant's, unless all have the same bits. */
  compare(signature: Signature, plan: Plan, entrants: readonly Entrant[]): Promise<Worst | undefined>;
  /** The median seconds a call. */
  time(signature: Signature, plan: Plan, entrant: Entrant): Promise<number>;
}
