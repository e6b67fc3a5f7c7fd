// Bundles the fuzzer with the compiler's sources, which Node cannot load as they are, and runs it.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { bundle, root } from "./bundle.js";

const cache = path.join(root, "node_modules", ".cache");
fs.mkdirSync(cache, { recursive: true });
const outdir = fs.mkdtempSync(path.join(cache, "fuzz-"));
process.on("exit", () => fs.rmSync(outdir, { recursive: true, force: true }));

await bundle({
  entryPoints: ["test/fuzz/main.ts"],
  outdir,
  outExtension: { ".js": ".mjs" },
  platform: "node",
  external: ["commander", "ts-morph"],
});
await import(pathToFileURL(path.join(outdir, "main.mjs")));
