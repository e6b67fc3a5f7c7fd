// Writes a .d.ts file for each public entry point, holding only the types that can be reached from its exports.
import fs from "node:fs";
import path from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";
import { root } from "./bundle.js";

export async function writeDeclarations(entries, outdir) {
  const staging = path.join(outdir, "declarations");
  declareEachFile(Object.values(entries), staging);
  const staged = (file) => path.join(staging, file.replace(/ts$/, "d.ts"));
  const declarations = await rollup({
    input: Object.fromEntries(Object.entries(entries).map(([name, file]) => [name, staged(file)])),
    external: (id) => !id.startsWith(".") && !path.isAbsolute(id),
    treeshake: { moduleSideEffects: false },
    plugins: [dts()],
    onwarn: (warning, warn) => warning.code === "EMPTY_BUNDLE" || warn(warning),
  });
  await declarations.write({ dir: outdir, chunkFileNames: "chunks/types-[hash].d.ts" });
  fs.rmSync(staging, { recursive: true });
}

/** Once for all entry points, and unchecked: this runs on every install, and `npm run typecheck` does the checking. */
function declareEachFile(files, outDir) {
  const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const emitting = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: root,
    outDir,
  };
  const rootNames = files.map((file) => path.join(root, file));
  ts.createProgram(rootNames, { ...options, ...emitting }).emit();
}
