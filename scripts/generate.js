// Usage: node scripts/generate.js [--check]
// Compiles examples/*.nk into generated/, and in naive style into generated/naive/. `--check` fails if that is stale.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const checking = process.argv.includes("--check");
const examples = fs.readdirSync("examples").filter((name) => name.endsWith(".nk"));

for (const [folder, style] of [
  ["generated", "optimized"],
  ["generated/naive", "naive"],
]) {
  const inputs = examples.map((name) => path.join("examples", name));
  const flags = [
    "--out-dir",
    folder,
    "--style",
    style,
    "--runtime",
    "shared",
    "--deny-warnings",
    ...(checking ? ["--check"] : []),
  ];
  const { status } = spawnSync(process.execPath, ["dist/nkc.js", "build", ...inputs, ...flags], { stdio: "inherit" });
  if (status !== 0) process.exit(1);
  for (const orphan of orphansIn(folder)) {
    if (checking) {
      console.error(`${orphan} has no example any more; \`npm run generate\` removes it.`);
      process.exitCode = 1;
    } else {
      fs.rmSync(orphan);
    }
  }
}

function orphansIn(folder) {
  return fs
    .readdirSync(folder)
    .filter((name) => name !== "nkc-runtime.ts")
    .filter((name) => /\.ts(\.map)?$/.test(name) && !examples.includes(name.replace(/\.ts(\.map)?$/, ".nk")))
    .map((name) => path.join(folder, name));
}
