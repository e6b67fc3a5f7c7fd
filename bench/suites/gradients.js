/** Gradients against their functions, and against gradients written by hand. */
import fs from "node:fs";
import path from "node:path";
import { compile } from "nkc";
import { benchFolder, CONTENDERS, measure } from "../measure.js";
import { table } from "../table.js";

const { hand, nk } = CONTENDERS;
const CASES = { network: "784×16×10 network, by its weights", springs: "64 masses for 1,000 steps, by their start" };

export default async function gradients() {
  const rows = [];
  for (const [name, title] of Object.entries(CASES)) {
    const stem = `gradients/${name}`;
    const times = await measure(stem, { value: { ...nk, entry: "value" }, nk, hand });
    const began = performance.now();
    const { code } = compile(fs.readFileSync(path.join(benchFolder, `${stem}.nk`), "utf8"));
    const compiling = performance.now() - began;
    rows.push([title, times.value, times.nk, times.nk / times.value, times.hand, compiling, code.length / 1000]);
  }
  return { text: table(["µs a call", "function", "`grad`", "ratio", "by hand", "ms to compile", "KB"], rows) };
}
