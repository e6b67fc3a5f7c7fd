/** The compiler's own time and memory: cold, cached, after an edit, warm, and at ten times the source. */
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
const cache = path.join(scratch, "cache");

export default async function compiler() {
  const source = allWorkloads();
  const lines = source.split("\n").length;
  const plain = source.replaceAll("@simd", "");
  showProgress("compiler: cold");
  const floorArguments = ["--input-type=module", "-e", 'import "ts-morph"'];
  const [floor, cold, coldPlain, first, uncached] = coldRuns([
    () => floorArguments,
    building(source, "simd"),
    building(plain, "plain"),
    building(source, "first", (turn) => ["--cache", path.join(scratch, `empty${turn}`)]),
    building(source, "uncached", () => ["--no-cache"]),
  ]);
  showProgress("compiler: a second start");
  const [bare, hooked, again] = coldRuns(starts(source), { weighed: false });
  showProgress("compiler: an edit");
  const [edit, editPlain] = [source, plain].map(editTimes);
  showProgress("compiler: warm");
  const [warm, warmPlain] = [source, plain].map(warmTimes);
  showProgress("compiler: ten times the source");
  const [small, large] = coldRuns([100, 1000].map((count) => building(manyFunctions(count), `many${count}`)));
  showProgress("");
  const rows = [
    [`cold \`nkc build\` of ${lines} lines, against importing ts-morph (ms)`, cold.time, floor.time],
    ["its peak memory (MB)", cold.memory, floor.memory],
    ["the same lines without `@simd` (ms)", coldPlain.time, floor.time],
    ["the first build after installing, which fills the cache (ms)", first.time, floor.time],
    ["with `--no-cache` (ms)", uncached.time, floor.time],
    ["second start with `nkc/register`, against a bare Node (ms)", again.time, bare.time],
    ["any start with a module hook that does nothing (ms)", hooked.time, bare.time],
    ["editing one of 20 exports in Vite, against their first compile (ms)", ...edit],
    ["the same exports without `@simd` (ms)", ...editPlain],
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

function written(name, text) {
  fs.writeFileSync(path.join(scratch, name), text);
  return path.join(scratch, name);
}

/** The source differs at each turn, so the cache holds V8's code but no result. */
function building(source, name, flags = () => ["--cache", cache]) {
  const out = ["--out-dir", path.join(scratch, "built")];
  return (turn) => [command, "build", written(`${name}.nk`, `${source}\n// ${turn}`), ...out, ...flags(turn)];
}

/** A bare Node, one with a hook that does nothing, and one that imports `source`. */
function starts(source) {
  const empty = written("empty.mjs", "");
  written("hooks.mjs", "export const load = (url, context, next) => next(url, context);");
  const hooking = `import module from "node:module";
    if (module.registerHooks) module.registerHooks(await import("./hooks.mjs"));
    else module.register("./hooks.mjs", import.meta.url);`;
  written("imported.nk", source);
  return [
    [empty],
    ["--import", pathToFileURL(written("hooking.mjs", hooking)).href, empty],
    ["--import", "nkc/register", written("importing.mjs", 'import "./imported.nk";')],
  ].map((args) => () => args);
}

/** The median times, each in a new dev server, of the first edit to a module of 20 exports and of its first compile. */
function editTimes(source) {
  const exports = source.match(/\bexport\b/g).length;
  const file = written("edited.nk", manyFunctions(20 - exports) + source);
  const run = () => JSON.parse(execFileSync(process.execPath, [path.join(benchFolder, "edit.js"), file, cache]));
  const runs = Array.from({ length: 7 }, run);
  return [median(runs.map(({ edit }) => edit)), median(runs.map(({ first }) => first))];
}

/** The median time and peak memory of Node with the arguments that each function gives for a turn. */
function coldRuns(argumentLists, { weighed = true } = {}) {
  const probe = written("memory.cjs", 'process.on("exit", () => console.log(process.resourceUsage().maxRSS / 1024));');
  const run = (argumentsAt, turn) => {
    const args = argumentsAt(turn);
    const start = performance.now();
    const output = execFileSync(process.execPath, [...(weighed ? ["--require", probe] : []), ...args], {
      cwd: root,
      // Extra certificates would slow every Node alike, and so flatter the ratios.
      env: { ...process.env, NKC_OPTIONS: `--cache "${cache}"`, NODE_EXTRA_CA_CERTS: undefined },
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
  const turns = Array.from({ length: count }, (_, turn) => subjects.map((subject) => sample(subject, turn)));
  return subjects.map((_, i) => turns.map((turn) => turn[i]));
}
