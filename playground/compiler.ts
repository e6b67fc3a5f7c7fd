/** Compiles what the editor holds, in a worker: one source at a time, skipping those that are typed over meanwhile. */
import { connect } from "./workers/channel.ts";
import type { CompilerCalls, Overview } from "./workers/messages.ts";

export interface Compiled extends Overview {
  readonly source: string;
  /** Why the worker gave no answer at all. */
  readonly failure?: string;
}

const TYPING_PAUSE_MS = 200;

export function succeeded({ stages }: Compiled): boolean {
  return stages.length > 0;
}

export class Compiler {
  readonly worker = connect<CompilerCalls>("compiler-worker.js");
  private readonly finished: (compiled: Compiled) => void;
  private source = "";
  private timer = 0;
  private latest?: Promise<Compiled>;
  private isBusy = false;

  /** `finished` is only ever told of the source that was last given. */
  constructor(finished: (compiled: Compiled) => void) {
    this.finished = finished;
  }

  /** Takes a new source, and compiles it once the typing pauses. */
  take(source: string): void {
    this.source = source;
    if (!this.isBusy) this.latest = undefined;
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.result(), TYPING_PAUSE_MS);
  }

  /** What the present source compiles to. It does not wait for a pause. */
  result(): Promise<Compiled> {
    return (this.latest ??= this.compile());
  }

  private async compile(): Promise<Compiled> {
    this.isBusy = true;
    let compiled: Compiled;
    do compiled = await this.ask(this.source);
    while (compiled.source !== this.source);
    this.isBusy = false;
    this.finished(compiled);
    return compiled;
  }

  private async ask(source: string): Promise<Compiled> {
    try {
      return { ...(await this.worker.call("overview", source)), source };
    } catch (failure) {
      return { diagnostics: [], signatures: [], account: [], stages: [], source, failure: (failure as Error).message };
    }
  }
}
