/** The compiler's own time and memory: cold, warm, and at ten times the source. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { compile } from "nkc";
import ts from "typescript";
import { benchFolder, median, scratch, showProgress } from "../measure.js";
import { table } from "../table.js";

const root = path.dirname(benchFolder);
const command = path.join(root, JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8")).bin.nkc);

export default async function compiler() {
  const source = allWorkloads();
  const lines = source.split("\n").length;
  const plain = source.replaceAll("@simd", "");
  showProgress("compiler: cold");
  const floorArguments = ["--input-type=module", "-e", 'import "ts-morph"'];
  const [floor, cold, coldPlain] = coldRuns([floorArguments, building(source, "simd"), building(plain, "plain")]);
  showProgress("compiler: warm");
  const [warm, warmPlain] = [source, plain].map(warmTimes);
  showProgress("compiler: ten times the source");
  const [small, large] = coldRuns([100, 1000].map((count) => building(manyFunctions(count), `many${count}`)));
  showProgress("");
  const rows = [
    [`cold \`nkc build\` of ${lines} lines, against importing ts-morph (ms)`, cold.time, floor.time],
    ["its peak memory (MB)", cold.memory, floor.memory],
    ["the same lines without `@simd` (ms)", coldPlain.time, floor.time],
    ["warm `compile`, against `ts.transpileModule` of its output (ms)", ...warm],
    ["the same lines without `@simd` (ms)", ...warmPlain],
    ["cold build of 1,000 kernels, against 100 (ms)", large.time, small.time],
    ["its peak memory (MB)", large.memory, small.memory],
  ];
  return {
    text: table(
      ["", "measured", "against", "ratio"],
      rows.map((row) => [...row, row[1] / row[2]]),
    ),
  };
}

/** The workloads as one file, each `run` with its own name. */
function allWorkloads() {
  const folder = path.join(benchFolder, "workloads");
  const files = fs.readdirSync(folder).filter((file) => file.endsWith(".nk"));
  return files
    .map((file, i) => fs.readFileSync(path.join(folder, file), "utf8").replace(/\brun\(/, `run${i}(`))
    .join("\n");
}

function manyFunctions(count) {
  const kernel = (i) => `export kernel step${i}(mut points: vec3[], by: vec3?) {
  for (const i of 0..points.length) if (by != null) points[i] += normalize(points[i]) * ${i} + by;
}\n`;
  return Array.from({ length: count }, (_, i) => kernel(i)).join("");
}

function building(source, name) {
  const file = path.join(scratch, `${name}.nk`);
  fs.writeFileSync(file, source);
  return [command, "build", file, "--out-dir", path.join(scratch, "built")];
}

/** The median time and peak memory of Node with each list of arguments. */
function coldRuns(argumentLists) {
  const probe = path.join(scratch, "memory.mjs");
  fs.writeFileSync(probe, 'process.on("exit", () => console.log(process.resourceUsage().maxRSS / 1024));');
  const run = (args) => {
    const start = performance.now();
    const output = execFileSync(process.execPath, ["--import", pathToFileURL(probe).href, ...args], {
      cwd: root,
      encoding: "utf8",
      stdio: "pipe",
    });
    return { time: performance.now() - start, memory: Number(output.trim().split("\n").at(-1)) };
  };
  return inTurns(7, argumentLists, run).map((runs) => ({
    time: median(runs.map(({ time }) => time)),
    memory: median(runs.map(({ memory }) => memory)),
  }));
}

/** The median times to compile `source`, and to transpile its output. */
function warmTimes(source) {
  const { code } = compile(source);
  const actions = [() => compile(source), () => ts.transpileModule(code, {})];
  const timeOf = (action) => {
    const start = performance.now();
    action();
    return performance.now() - start;
  };
  return inTurns(40, actions, timeOf).map((times) => median(times.slice(20)));
}

/** For each subject, what `sample` gives in each of `count` turns. */
function inTurns(count, subjects, sample) {
  const turns = Array.from({ length: count }, () => subjects.map(sample));
  return subjects.map((_, i) => turns.map((turn) => turn[i]));
}
