// Runs esbuild as every bundle of the project needs it: with `?raw` imports, and the licences of what it takes in.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const manifest = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));

/** The files that have been bundled into each folder, whose one notice covers every bundle there. */
const inputsOf = new Map();

/** Takes esbuild's options, of which `outdir` is required. Ends the process if esbuild reports an error. */
export async function bundle(options) {
  const { metafile } = await build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    metafile: true,
    logLevel: "warning",
    ...options,
    plugins: [rawImports, ...(options.plugins ?? [])],
  }).catch((failure) => {
    if (!failure.errors) throw failure;
    process.exit(1);
  });
  const inputs = [...(inputsOf.get(options.outdir) ?? []), ...Object.keys(metafile.inputs)];
  inputsOf.set(options.outdir, inputs);
  fs.writeFileSync(path.join(options.outdir, "LICENSES.txt"), licencesOf(inputs, root));
}

/** `import text from "./file?raw"`, as Vite reads it. */
export const rawImports = {
  name: "raw-imports",
  setup(build) {
    build.onResolve({ filter: /\?raw$/ }, ({ path: specifier, resolveDir }) => ({
      path: path.relative(root, path.resolve(resolveDir, specifier.slice(0, -"?raw".length))),
      namespace: "raw",
    }));
    build.onLoad({ filter: /./, namespace: "raw" }, ({ path: file }) => ({
      contents: fs.readFileSync(path.join(root, file), "utf8").replaceAll("\r\n", "\n"),
      loader: "text",
    }));
  },
};
