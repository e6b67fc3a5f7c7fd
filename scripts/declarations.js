// Writes a .d.ts file for each public entry point, holding only the types that can be reached from its exports.
import path from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { root } from "./bundle.js";

export async function writeDeclarations(entries, outdir) {
  const input = Object.fromEntries(Object.entries(entries).map(([name, file]) => [name, path.join(root, file)]));
  const declarations = await rollup({
    input,
    external: [/^node:/],
    treeshake: { moduleSideEffects: false },
    plugins: [dts({ tsconfig: path.join(root, "tsconfig.json") })],
    onwarn: (warning, warn) => warning.code === "EMPTY_BUNDLE" || warn(warning),
  });
  await declarations.write({ dir: outdir, chunkFileNames: "chunks/[name].d.ts" });
}
