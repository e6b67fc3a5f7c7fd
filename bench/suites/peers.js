/** The standard library against the best package for each job. The packages are installed here, on first use. */
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { benchFolder, CONTENDERS, measure } from "../measure.js";
import { table } from "../table.js";

const { nk, simd } = CONTENDERS;
const wasm = { library: "wasmPeer" };
const plain = { library: "plainPeer" };

/** `repeats` is how many times one timed call does the job. */
const RACES = [
  { title: "`fft`, 1,024 points", stem: "fft", size: 1024, repeats: 5 },
  { title: "`fft`, 65,536 points", stem: "fft", size: 65_536, repeats: 5 },
  { title: "`matmul`, 64²", stem: "matmul", size: 64 },
  { title: "`matmul`, 256²", stem: "matmul", size: 256 },
  // One product takes seconds in JavaScript.
  { title: "`matmul`, 1,024²", stem: "matmul", size: 1024, contenders: { wasm, simd }, turns: 3 },
  { title: "`resize`, 1,024×768 to 400×300", stem: "resize" },
  { title: "`simplex`, 64³ points", stem: "simplex" },
];

export default async function peers() {
  const folder = path.join(benchFolder, "peers");
  if (!fs.existsSync(path.join(folder, "node_modules"))) {
    execSync("npm ci --ignore-scripts", { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  }
  const rows = [];
  for (const { title, stem, size, repeats = 1, contenders = { wasm, simd, plain, nk }, turns = 6 } of RACES) {
    const times = await measure(`peers/${stem}`, contenders, { size, turns });
    const versus = (theirs, ours) => [theirs / repeats, ours / repeats, ours / theirs];
    rows.push([title, ...versus(times.wasm ?? times.plain, times.simd), ...versus(times.plain, times.nk)]);
  }
  return { text: table(["µs", "best peer", "simd", "ratio", "JavaScript peer", "nk", "ratio"], rows) };
}
