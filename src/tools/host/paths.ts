/** Paths on the disk, and in source maps. */
import fs from "node:fs";
import path from "node:path";

/** The absolute path with links followed, as far as it exists. */
export function realPath(file: string): string {
  const absolute = path.resolve(file);
  try {
    return fs.realpathSync(absolute);
  } catch {
    const parent = path.dirname(absolute);
    return parent === absolute ? absolute : path.join(realPath(parent), path.basename(absolute));
  }
}

/** The closest folder above a file that is there. */
export function nearestFolder(file: string): string {
  const parent = path.dirname(file);
  return parent === file || fs.existsSync(parent) ? parent : nearestFolder(parent);
}

export function withForwardSlashes(file: string): string {
  return file.replaceAll(path.sep, "/");
}

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** Whether a file belongs to a package that the project has installed. The project itself may lie in a `node_modules`. */
export function isInstalled(file: string, root: string): boolean {
  return path.relative(root, file).split(path.sep).includes("node_modules");
}

/** Escapes only what would change the meaning of a relative URL, so that the path stays readable. */
export function asUrlPath(file: string): string {
  return withForwardSlashes(file).replace(/[%#?:\\]/g, encodeURIComponent);
}

/** The source map with each source changed. */
export function mapSources(map: string, change: (source: string) => string): { sources: string[] } {
  const parsed = JSON.parse(map) as { sources: string[] };
  return { ...parsed, sources: parsed.sources.map(change) };
}

export function withMapComment(code: string, url: string): string {
  return `${code.trimEnd()}\n//# sourceMappingURL=${url}\n`;
}

/** How one file imports another. */
export function specifierOf(target: string, importer: string): string {
  const relative = withForwardSlashes(path.relative(path.dirname(importer), target));
  return relative.startsWith("../") ? relative : `./${relative}`;
}
