/** The steps of running one function: a single call, and a race. Aborting the signal ends either at once. */
import type { BuildOptions } from "../../src/options.ts";
import { agreementOf } from "../../src/tools/arguments/race.ts";
import type { Recipe } from "../../src/tools/arguments/recipes.ts";
import type { Signature } from "../../src/tools/arguments/signature.ts";
import { connect, type Channel } from "../workers/channel.ts";
import type { Called, Entrant, Planned, RunnerCalls } from "../workers/messages.ts";
import { LABELS } from "./chart.ts";

export class Job {
  readonly signature: Signature;
  private readonly compile: (options: BuildOptions) => Promise<string>;
  private readonly signal: AbortSignal;
  private readonly modules = new Map<string, Promise<string>>();

  constructor(signature: Signature, compile: (options: BuildOptions) => Promise<string>, signal: AbortSignal) {
    this.signature = signature;
    this.compile = compile;
    this.signal = signal;
  }

  async call(recipe: Recipe, printed: (line: string) => void): Promise<Called> {
    const code = await this.module({ simd: "off" });
    return this.apart((runner) => runner.call("call", this.signature, recipe, code), printed);
  }

  async plan(size: number): Promise<Planned | { refusal: string }> {
    const code = await this.module({ style: "naive" });
    return this.apart((runner) => runner.call("plan", this.signature, size, code));
  }

  /** A sentence on how well the styles agree. It throws if they do not. */
  async compare(planned: Planned): Promise<string> {
    const verdict = await agreementOf(async (extra) => {
      const entrants = await this.entrants(planned, extra);
      return this.apart((runner) => runner.call("compare", this.signature, planned.plan, entrants));
    });
    if (verdict.kind === "close") return `The results agree to within ${verdict.difference.toExponential(0)}.`;
    if (verdict.kind === "identical") return "The results are identical.";
    if (verdict.kind !== "different") return "The results differ only because of how `f32` is rounded.";
    const { worst } = verdict;
    throw new Error(
      `The styles disagree: \`${worst.place}\` is ${String(worst.expected)} in Naive, but ${String(worst.actual)} in ` +
        `${LABELS[planned.contenders[worst.index].name]}. \`@fast\` can do this to a computation that is sensitive to ` +
        "rounding. Without it, this is a bug in nkc.",
    );
  }

  /** The seconds that a call of one contender takes. */
  async time(planned: Planned, index: number): Promise<number> {
    const entrant = (await this.entrants(planned, {}))[index];
    try {
      return await this.apart((runner) => runner.call("time", this.signature, planned.plan, entrant));
    } catch (cause) {
      throw new Error(`${LABELS[entrant.name]} failed when called again and again: ${(cause as Error).message}`, {
        cause,
      });
    }
  }

  private entrants({ contenders }: Planned, extra: BuildOptions): Promise<Entrant[]> {
    return Promise.all(
      contenders.map(async (one) => ({ ...one, code: await this.module({ ...one.options, ...extra }) })),
    );
  }

  private module(options: BuildOptions): Promise<string> {
    const key = JSON.stringify(options);
    if (!this.modules.has(key)) this.modules.set(key, this.compile(options));
    return this.modules.get(key)!;
  }

  /** Runs one step in a new worker, so that no contender shapes what the engine has learnt for another. */
  private async apart<Result>(
    step: (runner: Channel<RunnerCalls>) => Promise<Result>,
    heard?: (text: string) => void,
  ): Promise<Result> {
    this.signal.throwIfAborted();
    const runner = connect<RunnerCalls>("runner-worker.js", heard);
    this.signal.addEventListener("abort", runner.close);
    return step(runner).finally(runner.close);
  }
}
