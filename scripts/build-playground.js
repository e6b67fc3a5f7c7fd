// Builds the playground as plain files, which any static host can serve.
import fs from "node:fs";
import path from "node:path";
import { bundle, root } from "./bundle.js";

export async function buildPlayground(outdir) {
  const folder = path.join(root, "examples");
  const names = fs.readdirSync(folder).filter((name) => name.endsWith(".nk"));
  const examples = names
    .sort()
    .map((name) => [path.basename(name, ".nk"), fs.readFileSync(path.join(folder, name), "utf8")]);
  const workers = ["compiler", "language", "runner"].map((name) => `workers/${name}-worker.ts`);
  await bundle({
    entryPoints: ["main.ts", "styles/style.css", ...workers].map((name) => `playground/${name}`),
    entryNames: "[name]",
    outdir,
    platform: "browser",
    minify: true,
    define: { NK_EXAMPLES: JSON.stringify(Object.fromEntries(examples)) },
  });
  fs.copyFileSync(path.join(root, "playground/index.html"), path.join(outdir, "index.html"));
}
