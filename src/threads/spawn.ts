/** Starts workers from their source text, in Node or in a page, so that no bundler has to know of them. */
import type * as Os from "node:os";
import type * as WorkerThreads from "node:worker_threads";

export interface Spawned {
  terminate(): unknown;
}

/** A page that forbids workers may say nothing at all. */
const START_TIMEOUT = 10_000;

export async function availableThreads(): Promise<number> {
  const os = await importFromNode<typeof Os>("os");
  return os?.availableParallelism?.() ?? (globalThis.navigator?.hardwareConcurrency || 1);
}

/** `source` declares `serve(setup, ready)`. Gives undefined if the worker does not get as far as calling `ready`. */
export async function spawn(source: string, setup: object): Promise<Spawned | undefined> {
  try {
    const threads = await importFromNode<typeof WorkerThreads>("worker_threads");
    return await (threads?.Worker ? spawnInNode(threads, source, setup) : spawnInPage(source, setup));
  } catch {
    return undefined;
  }
}

async function spawnInNode({ Worker }: typeof WorkerThreads, source: string, workerData: object): Promise<Spawned> {
  const start = `import("node:worker_threads").then((own) => serve(own.workerData, () => own.parentPort.postMessage(0)));`;
  const worker = new Worker(`${source}\n${start}`, { eval: true, workerData, execArgv: [] });
  await started(worker, (ready, failed) => worker.once("message", ready).on("error", failed).once("exit", failed));
  worker.unref();
  return worker;
}

async function spawnInPage(source: string, setup: object): Promise<Spawned> {
  const start = "onmessage = ({ data }) => serve(data, () => postMessage(0));";
  const address = URL.createObjectURL(new Blob([`${source}\n${start}`], { type: "text/javascript" }));
  try {
    const worker = new Worker(address);
    await started(worker, (ready, failed) => {
      Object.assign(worker, { onmessage: ready, onerror: failed });
      worker.postMessage(setup);
    });
    return worker;
  } finally {
    URL.revokeObjectURL(address);
  }
}

async function started(worker: Spawned, listen: (ready: () => void, failed: () => void) => void): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await new Promise<void>((ready, failed) => {
      timer = setTimeout(failed, START_TIMEOUT);
      listen(ready, failed);
    });
  } catch (failure) {
    worker.terminate();
    throw failure;
  } finally {
    clearTimeout(timer);
  }
}

/** Undefined in a page, even in one that has `process.versions.node` from Electron or a polyfill. */
async function importFromNode<Module>(name: string): Promise<Module | undefined> {
  if (globalThis.process?.versions?.node === undefined) return undefined;
  // The name is put together here so that a bundler for the browser does not try to follow it.
  const specifier = ["node", name].join(":");
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)) as Module;
  } catch {
    return undefined;
  }
}
