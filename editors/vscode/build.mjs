// Fills dist/ with all that the .vsix holds: the bundled extension, the grammar and the licences.
import { buildSync } from "esbuild";
import fs from "node:fs";
import { licencesOf } from "../../scripts/licences.js";

const { metafile } = buildSync({
  entryPoints: ["extension.cjs"],
  outfile: "dist/extension.cjs",
  bundle: true,
  minify: true,
  metafile: true,
  platform: "node",
  external: ["vscode", "nkc"],
});
fs.copyFileSync("../../grammar/nk.tmLanguage.json", "dist/nk.tmLanguage.json");
fs.copyFileSync("../../LICENSE", "dist/LICENSE");
fs.writeFileSync("dist/LICENSES.txt", licencesOf(Object.keys(metafile.inputs), process.cwd()));
