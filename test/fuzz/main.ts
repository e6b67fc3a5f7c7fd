/** `npm run fuzz`: compares the styles on random programs for as long as it is asked to. */
import fs from "node:fs";
import path from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { BATCH_SIZE, batchOf, reportOf, shrunk, tallyText } from "./campaign.ts";
import { compareStyles, type Tally } from "./compare.ts";

const options = new Command("npm run fuzz --")
  .option("--programs <count>", "stop after this many programs (default 2000, unless --minutes is given)", amount)
  .option("--minutes <count>", "stop after this long", amount)
  .option("--seed <number>", "repeat an earlier run", amount, Math.floor(Math.random() * 1e6))
  .option("--failures <count>", "stop after this many failures", amount, 5)
  .option("--out-dir <folder>", "where to write each failure, shrunk", "fuzz-failures")
  .parse()
  .opts<{ programs?: number; minutes?: number; seed: number; failures: number; outDir: string }>();

const wanted = options.programs ?? (options.minutes === undefined ? 2000 : Infinity);
const started = performance.now();
const seconds = (): number => (performance.now() - started) / 1000;
const tally: Tally = new Map();
let failures = 0;

console.log(`seed ${options.seed}`);
for (let batch = 0; batch * BATCH_SIZE < wanted; batch++) {
  if (failures >= options.failures || seconds() > (options.minutes ?? Infinity) * 60) break;
  const programs = batchOf(options.seed, batch).slice(0, wanted - batch * BATCH_SIZE);
  for (const failure of compareStyles(programs, tally)) {
    if (++failures > options.failures) continue;
    const file = path.join(
      options.outDir,
      `seed-${options.seed}-${batch * BATCH_SIZE + programs.indexOf(failure.program)}.nk`,
    );
    fs.mkdirSync(options.outDir, { recursive: true });
    fs.writeFileSync(file, reportOf(shrunk(failure)));
    console.log(`${file}: ${failure.kind}`);
  }
  if (batch % 20 === 19) console.log(`${tally.get("programs")} programs after ${seconds().toFixed(0)} s`);
}
console.log(tallyText(tally));
const { user, system } = process.cpuUsage();
console.log(
  `${failures} failures in ${seconds().toFixed(0)} s (${((user + system) / 1e6).toFixed(0)} s of processor time)`,
);
process.exitCode = failures > 0 ? 1 : 0;

function amount(text: string): number {
  if (!(Number(text) >= 0)) throw new InvalidArgumentError("Expected a number that is not negative.");
  return Number(text);
}
