/** `node --import nkc/register`. */
import nodeModule from "node:module";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { optionsInEnvironment } from "./environment.ts";
import type * as Hooks from "./register-hooks.ts";

const hooksUrl = new URL("./register-hooks.js", import.meta.url);
const options = optionsInEnvironment();
const isWatched = process.env.WATCH_REPORT_DEPENDENCIES !== undefined && process.send !== undefined;
const { registerHooks } = nodeModule as { registerHooks?: (hooks: Pick<typeof Hooks, "resolve" | "load">) => void };

if (registerHooks) {
  // These run in the thread that imports, and so serve `require` too.
  const { initialize, resolve, load } = nodeModule.createRequire(hooksUrl)(fileURLToPath(hooksUrl)) as typeof Hooks;
  initialize({ options, watcher: isWatched ? { postMessage: watch } : undefined });
  registerHooks({ resolve, load });
} else {
  const watcher = isWatched ? portTo(watch) : undefined;
  nodeModule.register(hooksUrl, { data: { options, watcher }, transferList: watcher ? [watcher] : [] });
}

/** Tells `node --watch` of files that Node did not load, in the message with which Node tells of those that it did. */
function watch(files: readonly string[]): void {
  process.send?.({ "watch:require": files });
}

/** What is still on its way when a compile error ends the process is delivered too. */
function portTo(listener: (files: readonly string[]) => void): MessagePort {
  const { port1: near, port2: far } = new MessageChannel();
  near.on("message", listener).unref();
  process.on("exit", () => {
    for (let next; (next = receiveMessageOnPort(near));) listener(next.message as string[]);
  });
  return far;
}
