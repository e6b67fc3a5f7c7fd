/** Where TypeScript looks for the types of a .nk file. */
import path from "node:path";
import { isInside } from "./paths.ts";

/**
 * `a.d.nk.ts` beside `a.nk`; or, given a folder, at the same path under it as `a.nk` has under `root`, which is what
 * `rootDirs` expects. A file outside `root` has no such path, and keeps its types beside it.
 */
export function typesPath(file: string, root: string, folder?: string): string {
  const beside = path.resolve(file).replace(/\.nk$/i, ".d$&.ts");
  if (folder === undefined || !isInside(root, beside)) return beside;
  return path.resolve(root, folder, path.relative(root, beside));
}
