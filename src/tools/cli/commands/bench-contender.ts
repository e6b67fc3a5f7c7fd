/** Times one contender of `nkc bench`, in a process of its own so that no other shapes what the engine has learnt. */
import benny from "benny";
import { prepareTrial, sample } from "../../arguments/race.ts";
import { importCode } from "../import-code.ts";

export interface Request {
  readonly code: string;
  readonly name: string;
  readonly args: readonly unknown[];
  readonly usesHeap: boolean;
  readonly restores: boolean;
  readonly seconds: number;
}

export interface Timing {
  /** The median time of one call. */
  readonly seconds: number;
  /** The 95% margin of error of the mean, as a percentage of it. */
  readonly spread: number;
  readonly samples: number;
}

export type Reply = Timing | { readonly thrown: string };

const [WARM_UP_MS, BATCH_MS] = [100, 0.25];

// A function that prints is called millions of times here.
console.log = () => {};

process.once("message", async (request: Request) => {
  const reply = await measure(request).catch((failure: { target?: { error: unknown } }) => ({
    thrown: String(failure.target?.error ?? failure),
  }));
  process.send?.(reply, () => process.exit());
});

async function measure({ code, name, args, usesHeap, restores, seconds }: Request): Promise<Timing> {
  const { module } = await importCode(code);
  const trial = prepareTrial(module, name, args, usesHeap, restores);
  // benny compiles its loop afresh for each sample, which would outweigh a small function. So each of its turns is a
  // batch of calls, in a loop that is already warm.
  const batch = Math.ceil(BATCH_MS / Math.min(...sample(trial, WARM_UP_MS, BATCH_MS)));
  const options = {
    maxTime: seconds,
    minTime: seconds / 40,
    minSamples: 5,
    onStart: trial.reset,
    onCycle: trial.reset,
  };
  const [{ details, samples }] = (
    await benny.suite(
      name,
      benny.add(name, () => trial.repeat(batch), options),
    )
  ).results;
  return { seconds: details.median / batch, spread: details.relativeMarginOfError, samples };
}
