/**
 * The shared runtime, as a bundler sees it: a module `nkc-runtime.nk` in the project's root, which is on no disk. It has
 * a plain path, and not a name that marks it as virtual, since many configurations make all other ids external.
 */
import fs from "node:fs";
import path from "node:path";
import { isInside, realPath } from "./paths.ts";

const NAME = "nkc-runtime.nk";

export const MENTIONS_RUNTIME = /(^|[\\/])nkc-runtime\.nk$/;

export function runtimeFile(root: string): string {
  return path.join(root, NAME);
}

/** Where a source imports it from, and its types go. A source outside the project keeps them in its own folder. */
export function runtimeSeenFrom(source: string, root: string): string {
  const [file, home] = [realPath(source), realPath(root)];
  return runtimeFile(isInside(home, file) ? home : path.dirname(file));
}

/** A file of the user's that has the name keeps it, and modules then hold their own helpers. */
export function canShareRuntime(root: string): boolean {
  return !fs.existsSync(runtimeFile(root));
}

/** Whether an import, an id or a URL of the dev server stands for the runtime. */
export function isRuntime(name: string, root: string): boolean {
  return MENTIONS_RUNTIME.test(name) && canShareRuntime(root) && !(path.isAbsolute(name) && fs.existsSync(name));
}
