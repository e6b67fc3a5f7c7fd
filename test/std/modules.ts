/** The standard library's own declarations, read from its source. */
import { readdirSync, readFileSync } from "node:fs";
import { parse } from "../../grammar/parse.ts";

const folder = new URL("../../templates/std/", import.meta.url);

export const MODULES = readdirSync(folder).map((file) => {
  const text = readFileSync(new URL(file, folder), "utf8");
  const exports = parse({ path: file, name: file, text, library: true }).module.declarations.filter(
    (declaration) => declaration.exported,
  );
  return { name: file.replace(".nk", ""), text, exports };
});

/** Imports every name of every module. */
export const IMPORT_ALL = MODULES.filter(({ name }) => name !== "prelude")
  .map(({ name, exports }) => `import { ${[...new Set(exports.map((one) => one.name.text))]} } from "std/${name}";\n`)
  .join("");

/** A declaration up to its body, on one line. */
export function signatureOf(text: string, declaration): string {
  const end = declaration.kind === "function" ? declaration.body.span.start : declaration.span.end;
  const start = text.indexOf("export ", text.lastIndexOf("\n", declaration.name.span.start)) + "export ".length;
  return text
    .slice(start, end)
    .replace(/\s+/g, " ")
    .replace("( ", "(")
    .replace(", )", ")")
    .replace(/[ =;]+$/, "");
}
