/** Paths as text, with forward slashes, since the compiler also runs where there is no file system. */

/** Resolves `.` and `..`. A relative path keeps the `..`s that lead out of where it starts. */
export function normalizePath(path: string): string {
  const slashed = path.replaceAll("\\", "/");
  const root = prefixOf(slashed);
  const parts: string[] = [];
  for (const part of slashed.slice(root.length).split("/")) {
    if (part === "" || part === ".") continue;
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".." || root === "") parts.push(part);
  }
  return root + parts.join("/");
}

/** `/`, `C:/`, `//` for a network share, or nothing. */
function prefixOf(path: string): string {
  return /^(?:[A-Za-z]:\/|\/\/(?=[^/])|\/)/.exec(path)?.[0] ?? "";
}

function isAbsolute(path: string): boolean {
  return prefixOf(path.replaceAll("\\", "/")) !== "";
}

/** Whether an import names a file by its path, as opposed to a package or an alias. */
export function isPath(specifier: string): boolean {
  return /^\.\.?[\\/]/.test(specifier) || isAbsolute(specifier);
}

export function joinPath(folder: string, path: string): string {
  if (folder === "" || isAbsolute(path)) return normalizePath(path);
  return normalizePath(folder.endsWith("/") ? folder + path : `${folder}/${path}`);
}

export function folderOf(path: string): string {
  return joinPath(normalizePath(path), "..");
}

/** Both are normalized. */
export function relativePath(folder: string, path: string): string {
  const [from, to] = [folder, path].map((each) => each.split("/").filter((part) => part !== ""));
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/");
}
