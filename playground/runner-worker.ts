/** Runs generated code. Each contender gets a worker of its own, which the page can end at any time. */
import { makeUp } from "../src/tools/arguments/make-up.ts";
import { callOnce, contendersFor, prepareTrial, sample, worstOf, type Module } from "../src/tools/arguments/race.ts";
import { serve } from "./channel.ts";
import type { Job, RunnerCalls } from "./messages.ts";
import { drawPicture } from "./picture.ts";

// A function that prints is called millions of times here.
console.log = () => {};

const [WARM_UP_MS, TIMED_MS, BATCH_MS] = [200, 500, 10];

serve<RunnerCalls>({
  contenders: (job) => contendersFor(job.signature, argumentsFor(job)),
  async compare(job, entrants) {
    const modules = await Promise.all(entrants.map(({ code }) => importCode(code)));
    const args = argumentsFor(job);
    return worstOf(entrants.map(({ usesHeap }, i) => callOnce(modules[i], job.signature, args, usesHeap)))?.size ?? 0;
  },
  async time(job, { code, usesHeap }) {
    const trial = prepareTrial(await importCode(code), job.signature.name, argumentsFor(job), usesHeap);
    sample(trial, WARM_UP_MS, BATCH_MS);
    const times = sample(trial, TIMED_MS, BATCH_MS).sort((a, b) => a - b);
    return times[times.length >> 1] / 1000;
  },
  draw: async (signature, code) => drawPicture(await importCode(code), signature),
});

function argumentsFor({ signature, size }: Job): unknown[] {
  return signature.parameters.map(({ type, hasDefault }, i) => (hasDefault ? undefined : makeUp(type, size, i)));
}

function importCode(code: string): Promise<Module> {
  return import(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
}
