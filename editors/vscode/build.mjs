// Fills dist/ with all that the .vsix holds: the bundled extension, the grammar and the licence.
import { buildSync } from "esbuild";
import fs from "node:fs";

buildSync({
  entryPoints: ["extension.cjs"],
  outfile: "dist/extension.cjs",
  bundle: true,
  minify: true,
  platform: "node",
  external: ["vscode", "nkc"],
});
fs.copyFileSync("../../grammar/nk.tmLanguage.json", "dist/nk.tmLanguage.json");
fs.copyFileSync("../../LICENSE", "dist/LICENSE");
