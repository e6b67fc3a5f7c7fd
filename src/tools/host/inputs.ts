/** Finds the .nk files that the paths on a command line stand for. */
import fs from "node:fs";
import path from "node:path";
import { isSourcePath } from "../../../grammar/source.ts";
import { commandProblems } from "../../diagnostics/catalogue/commands.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { fileDiagnostic, reasonOf } from "./file-diagnostic.ts";
import { realPath } from "./paths.ts";

export interface Input {
  /** Absolute. */
  readonly path: string;
  /** The path from the folder that was named, or the name of a file that was. */
  readonly inner: string;
}

export interface Found {
  readonly inputs: Input[];
  /** Every folder that was searched. */
  readonly folders: string[];
  readonly diagnostics: Diagnostic[];
}

/** A file that several of the paths lead to counts once, under the first. */
export function findInputs(paths: readonly string[]): Found {
  const found: Found = { inputs: [], folders: [], diagnostics: [] };
  for (const place of paths.map((given) => path.resolve(given))) {
    if (isFolder(place)) {
      const before = found.inputs.length + found.diagnostics.length;
      search(place, "", [], found);
      const isEmpty = found.inputs.length + found.diagnostics.length === before;
      if (isEmpty) found.diagnostics.push(fileDiagnostic(place, commandProblems.emptyFolder));
    } else {
      const fault = faultOfFile(place);
      if (fault) found.diagnostics.push(fault);
      else found.inputs.push({ path: place, inner: path.basename(place) });
    }
  }
  const seen = new Set<string>();
  return { ...found, inputs: found.inputs.filter((input) => !seen.has(input.path) && seen.add(input.path)) };
}

/** Why a path does not name a source file, if it does not. */
export function faultOfFile(file: string): Diagnostic | undefined {
  if (!fs.existsSync(file)) return fileDiagnostic(file, commandProblems.missingInput);
  return isSourcePath(file) && !isFolder(file) ? undefined : fileDiagnostic(file, commandProblems.notSource);
}

function isFolder(place: string): boolean {
  return fs.existsSync(place) && fs.statSync(place).isDirectory();
}

/** `ancestors` are real paths, so that a link back to one of them is not followed for ever. */
function search(folder: string, inner: string, ancestors: readonly string[], found: Found): void {
  const real = realPath(folder);
  if (ancestors.includes(real)) return;
  found.folders.push(folder);
  for (const name of namesIn(folder, found)) {
    if (name.startsWith(".") || name === "node_modules") continue;
    const place = path.join(folder, name);
    if (isFolder(place)) search(place, path.join(inner, name), [...ancestors, real], found);
    else if (isSourcePath(name)) found.inputs.push({ path: place, inner: path.join(inner, name) });
  }
}

function namesIn(folder: string, found: Found): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch (failure) {
    found.diagnostics.push(fileDiagnostic(folder, commandProblems.unreadableFolder, { reason: reasonOf(failure) }));
    return [];
  }
}
