// Lets Node load the compiler's own modules in tests, each with its types erased, in place of Vitest's module runner.
// That runner turns every use of an import into a call of a getter, and loads all again after a test has mocked one.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { rawImports, root } from "./bundle.js";

const FOLDERS = ["grammar", "src", "templates/runtime"];
/** Tests replace one of these modules with a mock, which only the runner can do. */
const MOCKED = "src/threads/";
const outdir = path.join(root, "node_modules/.cache/nkc-source");

/** A Vite plugin that points imports of the source at what `eraseTypes` wrote. Vitest leaves `node_modules` to Node. */
export const nativeSource = {
  name: "native-source",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !/^\..*\.ts$/.test(specifier)) return undefined;
    const file = path.resolve(path.dirname(importer), specifier);
    const name = path.relative(root, file).replaceAll("\\", "/");
    const isNative =
      FOLDERS.some((folder) => name.startsWith(`${folder}/`)) && !name.startsWith(MOCKED) && fs.existsSync(file);
    return isNative ? path.join(outdir, name.replace(/ts$/, "mjs")).replaceAll("\\", "/") : undefined;
  },
};

/** Vitest's global setup. */
export async function setup(project) {
  await eraseTypes();
  project.onTestsRerun(eraseTypes);
}

async function eraseTypes() {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: FOLDERS.map((folder) => `${folder}/**/*.ts`),
    outdir,
    outbase: root,
    outExtension: { ".js": ".mjs" },
    format: "esm",
    platform: "node",
    bundle: true,
    packages: "external",
    sourcemap: "inline",
    sourcesContent: false,
    write: false,
    plugins: [rawImports, keepModulesApart],
  });
  for (const { path: file, text } of outputFiles) {
    if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === text) continue;
    // Another run may be reading it.
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(`${file}.${process.pid}`, text);
    fs.renameSync(`${file}.${process.pid}`, file);
  }
}

const keepModulesApart = {
  name: "keep-modules-apart",
  setup(build) {
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ path: specifier, kind }) =>
      kind === "entry-point" ? undefined : { path: specifier.replace(/ts$/, "mjs"), external: true },
    );
  },
};
