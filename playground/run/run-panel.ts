/** The Run tab: the race, and a single call. Nothing runs until it is asked to. */
import type { BuildOptions } from "../../src/options.ts";
import type { Signature } from "../../src/tools/arguments/signature.ts";
import { succeeded, type Compiled, type Compiler } from "../compiler.ts";
import { byId, element, prose } from "../dom.ts";
import { StickyMenu } from "../sticky-menu.ts";
import type { Called } from "../workers/messages.ts";
import { CallView } from "./call-view.ts";
import { showChart } from "./chart.ts";
import { Job } from "./job.ts";
import { drawsPicture } from "./picture.ts";

const INVITATION = "Race times the function in each style, on made-up arguments.";
const ADVICE = "To choose the arguments, give the parameters default values, or export a wrapper that makes them.";
/** A single call is there to be read, so its buffers are short. If it refuses those, they may be longer. */
const [FEW_ELEMENTS, ENOUGH_ELEMENTS] = [10, 100];

export class RunPanel {
  private readonly compiler: Compiler;
  private readonly functions = new StickyMenu(byId("function"), () => this.clear());
  private readonly size = byId<HTMLSelectElement>("size");
  private readonly view = new CallView();
  /** Undefined while the source is being compiled. */
  private compiled?: Compiled;
  private running?: AbortController;

  constructor(compiler: Compiler) {
    this.compiler = compiler;
    this.size.addEventListener("change", () => this.clear());
    byId("once").addEventListener("click", () => void this.start((job) => this.runOnce(job)));
  }

  /** Another source was opened. */
  reset(): void {
    this.functions.forget();
    this.functions.offer([], undefined);
    this.view.picture.reset();
  }

  /** The source has changed, so what was measured is of another program. */
  outdate(): void {
    this.compiled = undefined;
    this.clear();
  }

  /** While there is an error, the menu keeps the functions that it had. */
  update(compiled: Compiled): void {
    this.compiled = compiled;
    const { signatures } = compiled;
    const names = signatures.map(({ name }) => name);
    if (succeeded(compiled)) this.functions.offer(names, mostTelling(signatures)?.name);
    if (!this.running) this.clear();
  }

  toggleRace(): void {
    if (this.running) this.stop("Stopped.");
    else void this.start((job) => this.race(job));
  }

  private get signature(): Signature | undefined {
    return this.compiled?.signatures.find(({ name }) => name === this.functions.value);
  }

  private clear(): void {
    const { compiled, signature } = this;
    if (!compiled) this.stop("Compiling…");
    else if (compiled.failure) this.stop("The compiler has stopped, so nothing can run.", true);
    else if (!succeeded(compiled)) this.stop("Nothing can run until the errors in the source are fixed.", true);
    else this.stop(signature ? INVITATION : "There is no exported function to run.");
    this.labelButton();
    showChart([], []);
    byId("notes").replaceChildren();
    this.view.clear();
  }

  private labelButton(): void {
    if (this.signature) byId("once").textContent = drawsPicture(this.signature) ? "Draw" : "Run once";
  }

  private stop(message: string, failed = false): void {
    this.running?.abort();
    this.running = undefined;
    byId("race").textContent = "Race";
    this.say(message, failed);
  }

  private say(message: string, failed = false): void {
    byId("progress").replaceChildren(...prose(message));
    byId("progress").className = failed ? "error" : "";
  }

  /** A task that is started during a compile waits for it. It gives the sentence to end on. */
  private async start(task: (job: Job) => Promise<string>): Promise<void> {
    this.clear();
    const { signal } = (this.running = new AbortController());
    byId("race").textContent = "Stop";
    const { source } = await this.compiler.result();
    if (signal.aborted) return;
    if (!this.signature) return this.clear();
    this.functions.hold();
    this.labelButton();
    const compile = (options: BuildOptions): Promise<string> => this.compiler.worker.call("module", source, options);
    try {
      const summary = await task(new Job(this.signature, compile, signal));
      if (!signal.aborted) this.stop(summary);
    } catch (failure) {
      if (!signal.aborted) this.stop((failure as Error).message, true);
    }
  }

  private async runOnce(job: Job): Promise<string> {
    const called = await this.call(job);
    this.view.showValues(called);
    if (called.thrown) throw new Error(`\`${job.signature.name}\` threw on made-up arguments. ${ADVICE}`);
    const inputs = called.picture ? "made-up arguments" : "small made-up arguments";
    return `\`${job.signature.name}\` was called once, on ${inputs}.`;
  }

  private async race(job: Job): Promise<string> {
    const called = await this.call(job);
    if (called.thrown && drawsPicture(job.signature)) this.view.showValues(called);

    this.say("Choosing arguments…");
    const planned = await job.plan(Number(this.size.value));
    if ("refusal" in planned) {
      throw new Error(`On made-up arguments, \`${job.signature.name}\` ${planned.refusal}. ${ADVICE}`);
    }
    const notes = [...planned.plan.notes];
    if (planned.inputs.length > 0) notes.unshift(`Inputs: ${planned.inputs.join("; ")}.`);
    if (this.view.hasPrinted) notes.push("Printing is silenced while the function is timed.");
    byId("notes").replaceChildren(...notes.map((note) => element("p", "", note)));
    showChart(planned.contenders, []);

    this.say("Comparing results…");
    const agreement = await job.compare(planned);
    const times: number[] = [];
    for (const index of planned.contenders.keys()) {
      this.say(`Timing ${index + 1} of ${planned.contenders.length}…`);
      times.push(await job.time(planned, index));
      showChart(planned.contenders, times);
    }
    return `${agreement} A longer bar is faster.`;
  }

  /** Shows the picture and the prints of one call. */
  private async call(job: Job): Promise<Called> {
    const isPicture = drawsPicture(job.signature);
    this.say(isPicture ? "Drawing…" : "Running…");
    const printed = (line: string): void => this.view.print(line);
    let called = await job.call({ size: FEW_ELEMENTS }, printed);
    const other = called.thrown && !isPicture ? await job.plan(ENOUGH_ELEMENTS) : undefined;
    if (other && "plan" in other) {
      this.view.clear();
      called = await job.call(other.plan, printed);
    }
    this.view.show(called);
    return called;
  }
}

/** The function to offer first: one that draws, or has SIMD, or else the last, which tends to use the others. */
function mostTelling(signatures: readonly Signature[]): Signature | undefined {
  return signatures.find(drawsPicture) ?? signatures.find(({ simd }) => simd) ?? signatures.at(-1);
}
