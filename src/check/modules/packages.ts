/** Finds a `.nk` file in an npm package, as Node would: up through `node_modules`, and through `exports` if there is one. */
import { folderOf, joinPath } from "./paths.ts";

type ReadFile = (path: string) => string | undefined;

/** A relative path has no root to stop at. */
const MOST_FOLDERS_UP = 32;
const CONDITIONS = ["nk", "import", "default"];

/** Undefined if no such package is installed, or it does not export that file. */
export function findInPackage(specifier: string, importer: string, readFile: ReadFile): string | undefined {
  const [, name, rest = ""] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?$/.exec(specifier) ?? [];
  let folder = folderOf(importer);
  for (let level = 0; name && level < MOST_FOLDERS_UP; level++) {
    const root = joinPath(folder, `node_modules/${name}`);
    const manifest = readFile(`${root}/package.json`);
    const exports = manifest === undefined ? undefined : exportsOf(manifest);
    const target = exports === undefined ? (rest ? `.${rest}` : "./index.nk") : exportedTarget(exports, `.${rest}`);
    const path = target?.endsWith(".nk") ? joinPath(root, target) : undefined;
    if (manifest !== undefined || (path && readFile(path) !== undefined)) return path;
    if (folderOf(folder) === folder) break;
    folder = folderOf(folder);
  }
  return undefined;
}

function exportsOf(manifest: string): unknown {
  try {
    const parsed: unknown = JSON.parse(manifest);
    return isRecord(parsed) ? (parsed.exports ?? undefined) : undefined;
  } catch {
    return undefined;
  }
}

/** An exact key wins, then the pattern with the longest start. */
function exportedTarget(exports: unknown, subpath: string): string | undefined {
  const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  if (!hasSubpaths) return subpath === "." ? targetOf(exports) : undefined;
  if (Object.hasOwn(exports, subpath)) return targetOf(exports[subpath]);
  const patterns = Object.keys(exports).filter((key) => key.includes("*"));
  for (const key of patterns.sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)) {
    const [start, end] = key.split("*");
    if (!subpath.startsWith(start) || !subpath.endsWith(end) || subpath.length < key.length) continue;
    return targetOf(exports[key])?.replaceAll("*", () => subpath.slice(start.length, subpath.length - end.length));
  }
  return undefined;
}

/** The first `.nk` file that the conditions lead to. */
function targetOf(entry: unknown): string | undefined {
  if (typeof entry === "string") return entry.startsWith("./") && /(\.nk|\*)$/.test(entry) ? entry : undefined;
  const options: unknown[] = Array.isArray(entry)
    ? entry
    : isRecord(entry)
      ? CONDITIONS.map((condition) => entry[condition])
      : [];
  return options.map(targetOf).find((target) => target !== undefined);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
