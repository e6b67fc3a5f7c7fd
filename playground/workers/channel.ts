/** Calls a worker's functions by name. */

type Calls<Functions> = { [Name in keyof Functions]: (...args: never[]) => unknown };

export interface Channel<Functions extends Calls<Functions>> {
  call<Name extends keyof Functions>(
    name: Name,
    ...args: Parameters<Functions[Name]>
  ): Promise<Awaited<ReturnType<Functions[Name]>>>;
  /** Ends the worker, whatever it is doing. Calls that are waiting fail. */
  close(): void;
}

interface Request {
  readonly id: number;
  readonly name: string;
  readonly args: unknown[];
}

interface Reply {
  readonly id: number;
  readonly value?: unknown;
  readonly thrown?: string;
}

/** What a worker says unasked, in the middle of a call. */
interface Told {
  readonly told: string;
}

/** `heard` is given whatever the worker passes to `tell`. */
export function connect<Functions extends Calls<Functions>>(
  script: string,
  heard?: (text: string) => void,
): Channel<Functions> {
  const worker = new Worker(new URL(script, import.meta.url), { type: "module" });
  const waiting = new Map<number, (reply: Omit<Reply, "id">) => void>();
  let [count, ended] = [0, ""];
  const end = (reason: string): void => {
    ended = reason;
    worker.terminate();
    for (const answer of waiting.values()) answer({ thrown: reason });
  };
  worker.onmessage = ({ data }: MessageEvent<Reply | Told>) => {
    if ("id" in data) waiting.get(data.id)?.(data);
    else if (!ended) heard?.(data.told);
  };
  worker.onerror = (event) => end(event.message || `${script} could not be loaded`);
  return {
    call: (name, ...args) =>
      new Promise((resolve, reject) => {
        if (ended) return reject(new Error(ended));
        const id = count++;
        waiting.set(id, ({ value, thrown }) => {
          waiting.delete(id);
          if (thrown === undefined) resolve(value as never);
          else reject(new Error(thrown));
        });
        worker.postMessage({ id, name, args });
      }),
    close: () => end("stopped"),
  };
}

/** The worker's side. */
export function serve<Functions extends Calls<Functions>>(functions: Functions): void {
  self.onmessage = async ({ data: { id, name, args } }: MessageEvent<Request>) => {
    try {
      self.postMessage({ id, value: await functions[name as keyof Functions](...(args as never[])) });
    } catch (failure) {
      self.postMessage({ id, thrown: String(failure).replace(/^Error: /, "") });
    }
  };
}

/** Reaches the page at once, even if the call never returns. */
export function tell(text: string): void {
  self.postMessage({ told: text } satisfies Told);
}
