/** The prelude and the standard library, embedded as text and parsed when first needed. */
import calculus from "../../../templates/std/calculus.nk?raw";
import fft from "../../../templates/std/fft.nk?raw";
import image from "../../../templates/std/image.nk?raw";
import matrix from "../../../templates/std/matrix.nk?raw";
import noise from "../../../templates/std/noise.nk?raw";
import prelude from "../../../templates/std/prelude.nk?raw";
import quat from "../../../templates/std/quat.nk?raw";
import random from "../../../templates/std/random.nk?raw";
import transform from "../../../templates/std/transform.nk?raw";
import vector from "../../../templates/std/vector.nk?raw";
import { parse } from "../../../grammar/parse.ts";
import type { SourceFile } from "../../../grammar/source.ts";

export const PRELUDE = libraryFile("prelude", prelude);

/** By the name that imports them. */
export const STANDARD_LIBRARY: ReadonlyMap<string, SourceFile> = new Map(
  Object.entries({ transform, quat, vector, matrix, calculus, image, random, noise, fft }).map(([name, text]) => [
    `std/${name}`,
    libraryFile(name, text),
  ]),
);

function libraryFile(name: string, text: string): SourceFile {
  return { path: `std/${name}.nk`, name: `std/${name}.nk`, text, library: true };
}

const parsed = new WeakMap<SourceFile, ReturnType<typeof parse>>();

/** A syntax tree is never changed, so all compilations share the library's. */
export function parseLibrary(file: SourceFile): ReturnType<typeof parse> {
  const result = parsed.get(file) ?? parse(file);
  parsed.set(file, result);
  return result;
}

/** The module of the standard library that exports a name. */
export function libraryExporting(name: string): string | undefined {
  const exportsIt = (file: SourceFile): boolean =>
    file.text.includes(name) &&
    parseLibrary(file).module.declarations.some((each) => each.exported && each.name.text === name);
  return [...STANDARD_LIBRARY].find(([, file]) => exportsIt(file))?.[0];
}
