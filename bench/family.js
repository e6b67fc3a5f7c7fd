/** Races every workload of one folder, with every contender that it has. */
import fs from "node:fs";
import path from "node:path";
import { chart } from "./chart.js";
import { benchFolder, CONTENDERS, measure } from "./measure.js";
import { table } from "./table.js";

const RATIOS = [
  "nk/naive",
  "nk/library",
  "nk/hand",
  "simd/hand",
  "simd/native",
  "simd/machine",
  "simd/nk",
  "simd-copy/nk",
];

export async function raceFamily(folder) {
  const files = fs.readdirSync(path.join(benchFolder, folder)).filter((file) => file.endsWith(".nk"));
  // The naive style and the libraries are rivals only for vector maths.
  const { naive, library, ...loops } = CONTENDERS;
  const contenders = folder === "workloads" ? { naive, library, ...loops } : loops;
  const times = {};
  for (const name of files.map((file) => path.basename(file, ".nk")))
    times[name] = await measure(`${folder}/${name}`, contenders, { turns: 6 });
  const names = Object.keys(contenders).filter((contender) => Object.values(times).some((row) => row[contender]));
  const rows = Object.entries(times).map(([name, row]) => [name, ...names.map((contender) => row[contender])]);
  const summary = table(
    ["Ratio of times", "Mean", "Highest", "At"],
    RATIOS.flatMap((pair) => summarize(pair, times)),
  );
  return {
    text: `${table(["µs a call", ...names], rows)}\n\n${summary}`,
    chart: folder === "workloads" && chart(times),
  };
}

function summarize(pair, times) {
  const [over, under] = pair.split("/");
  const ratios = Object.entries(times)
    .map(([name, row]) => ({ name, ratio: row[over] / row[under] }))
    .filter(({ ratio }) => ratio > 0);
  if (ratios.length === 0) return [];
  const worst = ratios.reduce((a, b) => (b.ratio > a.ratio ? b : a));
  return [
    [
      `\`${pair}\``,
      Math.exp(ratios.reduce((total, { ratio }) => total + Math.log(ratio), 0) / ratios.length),
      worst.ratio,
      worst.name,
    ],
  ];
}
