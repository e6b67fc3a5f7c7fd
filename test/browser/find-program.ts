import fs from "node:fs";
import path from "node:path";

/** The path that an environment variable gives, or else that of the first of `names` which is on the PATH. */
export function findProgram(variable: string, names: readonly string[]): string {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const found = process.env[variable] ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error(`These tests need \`${names[0]}\` on the PATH, or its path in ${variable}.`);
  return found;
}
