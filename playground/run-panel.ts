/** The Run tab: the race and its bar chart, and an image kernel's picture. Nothing runs until it is asked to. */
import { formatDuration } from "../src/tools/arguments/duration.ts";
import type { Signature } from "../src/tools/arguments/signature.ts";
import { connect, type Channel } from "./channel.ts";
import { byId, element, offer } from "./dom.ts";
import type { CompilerCalls, Entrant, Job, RunnerCalls } from "./messages.ts";
import { drawsPicture } from "./picture.ts";

const LABELS = { naive: "Naive", optimized: "Optimized", simd: "SIMD", "simd-copy": "SIMD, no heap" };
const INVITATION = "Race times the function in each style, on made-up arguments.";

export class RunPanel {
  private readonly compiler: Channel<CompilerCalls>;
  private readonly menu = byId<HTMLSelectElement>("function");
  private readonly button = byId<HTMLButtonElement>("race");
  private source = "";
  private signatures: readonly Signature[] = [];
  private running?: AbortController;

  constructor(compiler: Channel<CompilerCalls>) {
    this.compiler = compiler;
    this.menu.addEventListener("change", () => this.clear());
    byId("draw").addEventListener("click", () => this.start((signal) => this.draw(signal)));
  }

  /** Takes a newly compiled source. Results of the last one are cleared. */
  update(source: string, signatures: readonly Signature[]): void {
    [this.source, this.signatures] = [source, signatures];
    offer(
      this.menu,
      signatures.map(({ name }) => name),
      (signatures.find(({ simd }) => simd) ?? signatures.at(-1))?.name,
    );
    this.button.disabled = signatures.length === 0;
    this.clear();
  }

  toggleRace(): void {
    if (this.running) this.stop("Stopped.");
    else if (this.signatures.length > 0) void this.start((signal) => this.race(signal));
  }

  private get signature(): Signature {
    return this.signatures[this.menu.selectedIndex];
  }

  private clear(): void {
    this.stop(this.signatures.length > 0 ? INVITATION : "There is no exported function to run.");
    byId("bars").replaceChildren();
    byId("picture").hidden = true;
    byId("draw").hidden = this.signatures.length === 0 || !drawsPicture(this.signature);
  }

  private stop(message: string, failed = false): void {
    this.running?.abort();
    this.running = undefined;
    this.button.textContent = "Race";
    this.say(message, failed);
  }

  private say(message: string, failed = false): void {
    byId("progress").textContent = message;
    byId("progress").className = failed ? "error" : "";
  }

  private async start(task: (signal: AbortSignal) => Promise<string>): Promise<void> {
    this.clear();
    const { signal } = (this.running = new AbortController());
    this.button.textContent = "Stop";
    try {
      const summary = await task(signal);
      if (!signal.aborted) this.stop(summary);
    } catch (failure) {
      const advice = "Give parameters default values to choose the arguments, or export a wrapper that makes them.";
      if (!signal.aborted) this.stop(`On made-up arguments: ${(failure as Error).message}. ${advice}`, true);
    }
  }

  private async race(signal: AbortSignal): Promise<string> {
    const job: Job = { signature: this.signature, size: Number(byId<HTMLSelectElement>("size").value) };
    if (drawsPicture(job.signature)) await this.draw(signal);
    this.say("Comparing results…");
    const contenders = await apart(signal, (runner) => runner.call("contenders", job));
    const entrants: Entrant[] = [];
    for (const contender of contenders) {
      entrants.push({ ...contender, code: await this.compiler.call("module", this.source, contender.options) });
    }
    const difference = await apart(signal, (runner) => runner.call("compare", job, entrants));
    const times: number[] = [];
    for (const entrant of entrants) {
      this.say(`Timing ${times.length + 1} of ${entrants.length}…`);
      times.push(await apart(signal, (runner) => runner.call("time", job, entrant)));
      showBars(entrants, times);
    }
    const agreement =
      difference === 0 ? "are identical" : `differ by up to ${difference.toPrecision(2)}, from f32 rounding or @fast`;
    return `Longer is faster. The results ${agreement}.`;
  }

  private async draw(signal: AbortSignal): Promise<string> {
    this.say("Drawing…");
    const { signature } = this;
    const code = await this.compiler.call("module", this.source, {});
    const image = await apart(signal, (runner) => runner.call("draw", signature, code));
    const canvas = Object.assign(byId<HTMLCanvasElement>("picture"), {
      width: image.width,
      height: image.height,
      hidden: false,
    });
    canvas.getContext("2d")!.putImageData(image, 0, 0);
    return "Each grid began as a test card.";
  }
}

/** Runs one call in a new worker, so that no contender shapes what the engine has learnt for another. */
async function apart<Result>(
  signal: AbortSignal,
  call: (runner: Channel<RunnerCalls>) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const runner = connect<RunnerCalls>("runner-worker.js");
  signal.addEventListener("abort", runner.close);
  return call(runner).finally(runner.close);
}

function showBars(entrants: readonly Entrant[], times: readonly number[]): void {
  const cells = times.flatMap((time, i) => {
    const fill = element("div", `fill ${entrants[i].name}`);
    fill.style.width = `${(100 * Math.min(...times)) / time}%`;
    const speed = element("span", "speed", `${(times[0] / time).toFixed(1)}×`);
    return [
      element("span", "name", LABELS[entrants[i].name]),
      fill,
      speed,
      element("span", "time", formatDuration(time)),
    ];
  });
  byId("bars").replaceChildren(...cells);
}
