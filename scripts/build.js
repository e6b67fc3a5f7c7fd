// Usage: node scripts/build.js [out-dir [--playground]]
// Builds the package into dist/. Given a folder, it builds only the code that Node runs, which takes under a second.
// The folder must be inside the project, so that the dependencies can be found from it.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { bundle, manifest, root } from "./bundle.js";

/** What the `exports` map of package.json offers, each with declarations. */
const publicEntries = {
  index: "src/index.ts",
  vite: "src/tools/plugins/vite.ts",
  esbuild: "src/tools/plugins/esbuild.ts",
  rollup: "src/tools/plugins/rollup.ts",
  loader: "src/tools/plugins/webpack.ts",
  jest: "src/tools/plugins/jest.ts",
  bun: "src/tools/plugins/bun.ts",
  register: "src/tools/plugins/register.ts",
  threads: "src/threads/index.ts",
  prettier: "src/tools/plugins/prettier.ts",
};

/** The command, and what runs in a thread or process of its own. */
const programEntries = {
  nkc: "src/tools/cli/main.ts",
  "register-hooks": "src/tools/plugins/register-hooks.ts",
  "bench-contender": "src/tools/cli/commands/bench-contender.ts",
};

/** Node loads ts-morph a third quicker with `require` than with `import`, which first scans it for its exports. */
const requireTsMorph = {
  name: "require-ts-morph",
  setup(build) {
    build.onResolve({ filter: /^ts-morph$/ }, ({ path: name }) => ({ path: name, namespace: "required" }));
    build.onLoad({ filter: /./, namespace: "required" }, () => ({
      contents: `import { createRequire } from "node:module";
        export const { CodeBlockWriter, ts } = createRequire(import.meta.url)("ts-morph");`,
    }));
  },
};

/** The package loads the compiler from `compiler.cjs`, through V8's code cache, and only when it has no result. */
const loadBuiltCompiler = {
  name: "load-built-compiler",
  setup(build) {
    build.onResolve({ filter: /\/load-compiler\.ts$/ }, () => ({
      path: path.join(root, "src/tools/builder/load-built-compiler.ts"),
    }));
  },
};

const [givenFolder, flag] = process.argv.slice(2);
const outdir = givenFolder ? path.resolve(givenFolder) : path.join(root, "dist");

fs.rmSync(givenFolder ? path.join(outdir, "chunks") : outdir, { recursive: true, force: true });
const forNode = {
  outdir,
  platform: "node",
  target: "node20",
  // Chevrotain is a development dependency, and so is bundled: as its many small files it takes 20 times longer to load.
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
};

const asCommonJs = { ...forNode, external: ["ts-morph"], format: "cjs", outExtension: { ".js": ".cjs" } };

// Node 20 has a code cache only for CommonJS.
await bundle({ ...asCommonJs, entryPoints: { compiler: "src/tools/builder/compiler.ts" } });
const hash = createHash("sha256").update(fs.readFileSync(path.join(outdir, "compiler.cjs")));
const tools = {
  ...forNode,
  define: { COMPILER_HASH: JSON.stringify(`${manifest.version} ${hash.digest("hex").slice(0, 32)}`) },
  plugins: [requireTsMorph, loadBuiltCompiler],
};

const { register, "register-hooks": hooks, ...sharing } = { ...publicEntries, ...programEntries };
await Promise.all([
  // Each command is a chunk, so `--help` loads no compiler and `check` no emitter.
  bundle({ ...tools, entryPoints: sharing, splitting: true, chunkNames: "chunks/[name]-[hash]" }),
  // These are part of every start of a user's program, and one file loads sooner than its chunks would.
  bundle({ ...tools, entryPoints: { register, "register-hooks": hooks } }),
  bundle({
    ...asCommonJs,
    entryPoints: { register },
    define: { "import.meta.url": "ownUrl" },
    banner: { js: '"use strict";\nconst ownUrl = require("node:url").pathToFileURL(__filename).href;' },
  }),
]);

if (!givenFolder || flag === "--playground") {
  const { buildPlayground } = await import("./build-playground.js");
  await buildPlayground(path.join(outdir, "playground"));
}

if (givenFolder) {
  fs.writeFileSync(path.join(outdir, "package.json"), '{ "type": "module" }\n');
} else {
  const { writeDeclarations } = await import("./declarations.js");
  await writeDeclarations(publicEntries, outdir);
  fs.copyFileSync(path.join(outdir, "register.d.ts"), path.join(outdir, "register.d.cts"));
}
