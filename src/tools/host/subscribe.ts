/**
 * Hears of changes to files that need not exist yet. It watches folders, because a watch on a file is lost when an
 * editor replaces it, and a missing file can only be seen arriving from the nearest folder that is there.
 */
import fs from "node:fs";
import path from "node:path";
import { realPath } from "./paths.ts";

/** For each folder, the names in it that matter. */
export type Interests = ReadonlyMap<string, ReadonlySet<string> | "all">;

export function interestsIn(files: readonly string[], wholeFolders: readonly string[] = []): Interests {
  const interests = new Map<string, Set<string> | "all">(wholeFolders.map((folder) => [folder, "all"]));
  // Any folder on the way to a file can be created, renamed or removed too.
  for (let place of files.flatMap((file) => [path.resolve(file), realPath(file)])) {
    for (let folder = path.dirname(place); folder !== place; place = folder, folder = path.dirname(place)) {
      if (!fs.existsSync(folder)) continue;
      const names = interests.get(folder) ?? new Set();
      if (names !== "all") interests.set(folder, names.add(path.basename(place)));
    }
  }
  return interests;
}

/** Calls `listener` at each change, until `signal` is aborted. */
export function subscribe(interests: Interests, signal: AbortSignal, listener: () => void): void {
  const watchers: fs.FSWatcher[] = [];
  signal.addEventListener("abort", () => watchers.forEach((watcher) => watcher.close()));
  for (const [folder, names] of interests) {
    try {
      const watcher = fs.watch(folder, (_, name) => {
        if (names === "all" || name === null || names.has(name)) listener();
      });
      watchers.push(watcher.on("error", listener));
    } catch (failure) {
      // The folder has just gone, which its parent will report, or it is not ours to read.
      const { code = "" } = failure as NodeJS.ErrnoException;
      if (!["ENOENT", "ENOTDIR", "EACCES", "EPERM"].includes(code)) throw failure;
    }
  }
}
