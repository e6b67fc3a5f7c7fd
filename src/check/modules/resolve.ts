/**
 * Finds the `.nk` file that an import names, by Node's rules and with nothing but `readFile`: a path, a `#name` from
 * the `imports` of package.json, the importer's own package, or one in `node_modules`.
 */
import { isSourcePath } from "../../../grammar/source.ts";
import { resolve as resolveInManifest } from "resolve.exports";
import { folderOf, isPath, joinPath } from "./paths.ts";

export type ReadFile = (path: string) => string | undefined;

export interface Manifest {
  readonly name?: unknown;
  readonly main?: unknown;
  readonly exports?: unknown;
}

export interface Package {
  readonly folder: string;
  readonly manifest: Manifest;
}

/** A relative path has no root to stop at. */
const MOST_FOLDERS_UP = 32;

/** Undefined if no package offers it. The file itself may be missing. */
export function resolveImport(specifier: string, importer: string, readFile: ReadFile): string | undefined {
  if (isPath(specifier)) return joinPath(folderOf(importer), specifier);
  if (!specifier.startsWith("#")) return findInPackage(specifier, importer, readFile)?.path;
  const own = packageAround(importer, readFile);
  const target = own && nkTarget(own.manifest, specifier);
  if (!own || target === undefined) return undefined;
  return isPath(target) ? joinPath(own.folder, target) : findInPackage(target, importer, readFile)?.path;
}

/** The file that a bare specifier names, with its package and its subpath there, such as `.` or `./si.nk`. */
export function findInPackage(
  specifier: string,
  importer: string,
  readFile: ReadFile,
): (Package & { readonly subpath: string; readonly path: string }) | undefined {
  const [, name, rest = ""] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?$/.exec(specifier) ?? [];
  if (name === undefined) return undefined;
  const subpath = `.${rest}`;
  const offeredBy = (found: Package): ReturnType<typeof findInPackage> => {
    const target = found.manifest.exports ? nkTarget(found.manifest, subpath) : plainTarget(found.manifest, subpath);
    return target && isSourcePath(target) ? { ...found, subpath, path: joinPath(found.folder, target) } : undefined;
  };

  const own = packageAround(importer, readFile);
  const itself = own?.manifest.name === name && own.manifest.exports ? offeredBy(own) : undefined;
  if (itself) return itself;
  for (const above of foldersAbove(importer)) {
    const folder = joinPath(above, `node_modules/${name}`);
    const manifest = manifestIn(folder, readFile);
    const found = offeredBy({ folder, manifest: manifest ?? {} });
    if (manifest || (found && readFile(found.path) !== undefined)) return found;
  }
  return undefined;
}

/** Where `exports`, or `imports` for a `#name`, leads under these conditions and `default`. */
export function targetsOf(manifest: Manifest, subpath: string, conditions: readonly string[]): readonly string[] {
  try {
    return resolveInManifest(manifest, subpath, { conditions, unsafe: true }) ?? [];
  } catch {
    return [];
  }
}

/** A condition that leads to JavaScript is passed over. A `#name` may lead to another package. */
function nkTarget(manifest: Manifest, subpath: string): string | undefined {
  const targets = [["nk", "import"], ["nk"]].flatMap((conditions) => targetsOf(manifest, subpath, conditions));
  return targets.find((target) => (target.startsWith("./") ? isSourcePath(target) : subpath.startsWith("#")));
}

function plainTarget({ main }: Manifest, subpath: string): string {
  if (subpath !== ".") return subpath;
  return typeof main === "string" && isSourcePath(main) ? main : "index.nk";
}

function packageAround(file: string, readFile: ReadFile): Package | undefined {
  for (const folder of foldersAbove(file)) {
    const manifest = manifestIn(folder, readFile);
    if (manifest) return { folder, manifest };
  }
  return undefined;
}

function foldersAbove(file: string): string[] {
  const folders = [folderOf(file)];
  for (let last = folders[0]; folders.length < MOST_FOLDERS_UP && folderOf(last) !== last;) {
    folders.push((last = folderOf(last)));
  }
  return folders;
}

/** One that is malformed counts as empty. */
function manifestIn(folder: string, readFile: ReadFile): Manifest | undefined {
  const text = readFile(joinPath(folder, "package.json"));
  if (text === undefined) return undefined;
  try {
    return Object(JSON.parse(text, withOurConditionsFirst)) as Manifest;
  } catch {
    return {};
  }
}

/** Node takes conditions in the order that they are written, but `nk` and then `import` win wherever they stand. */
function withOurConditionsFirst(_: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const first = ["nk", "import"].filter((condition) => condition in value);
  return first.length > 0 ? { ...Object.fromEntries(first.map((condition) => [condition, null])), ...value } : value;
}
