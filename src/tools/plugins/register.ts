/** `node --import nkc/register`, and as CommonJS, `node --require nkc/register`. */
import nodeModule from "node:module";
import { fileURLToPath } from "node:url";
import { isMainThread, MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { optionsInEnvironment } from "./shared/environment.ts";
import type * as Hooks from "./register-hooks.ts";

/** The parts of Node that its types for version 20 lack. */
type Registering = typeof nodeModule & { registerHooks(hooks: Pick<typeof Hooks, "resolve" | "load">): void };
type Compiling = NodeJS.Module & { _compile(source: string, file: string, format: "module"): void };

const hooksUrl = new URL("./register-hooks.js", import.meta.url);
const require = nodeModule.createRequire(hooksUrl);
const options = optionsInEnvironment();
const isWatched = process.env.WATCH_REPORT_DEPENDENCIES !== undefined && process.send !== undefined;
let ownHooks: typeof Hooks | undefined;

if (hasSoundRegisterHooks()) {
  const { resolve, load } = hooksInThisThread();
  (nodeModule as Registering).registerHooks({ resolve, load });
} else {
  // `--require` runs this again in the thread that `register` starts.
  if (isMainThread || !import.meta.url.endsWith(".cjs")) registerInOwnThread();
  require.extensions[".nk"] = (module, file) =>
    (module as Compiling)._compile(hooksInThisThread().sourceOf(file), file, "module");
}

/** In earlier versions that have it, any such hook breaks the import of CommonJS once a tool has called `register`. */
function hasSoundRegisterHooks(): boolean {
  const [major, minor] = process.versions.node.split(".").map(Number);
  return major >= 26 || (major === 24 && minor >= 12);
}

/** Such hooks serve only `import`. */
function registerInOwnThread(): void {
  const watcher = isWatched ? portTo(watch) : undefined;
  nodeModule.register(hooksUrl, { data: { options, watcher }, transferList: watcher ? [watcher] : [] });
}

function hooksInThisThread(): typeof Hooks {
  if (!ownHooks) {
    ownHooks = require(fileURLToPath(hooksUrl)) as typeof Hooks;
    ownHooks.initialize({ options, watcher: isWatched ? { postMessage: watch } : undefined });
  }
  return ownHooks;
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
