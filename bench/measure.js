/** Builds a workload's contenders and times them, one process each. All times are in microseconds a call. */
import { fork } from "node:child_process";
import { on } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compile } from "nkc";
import { buildNative } from "./native.js";

export const benchFolder = path.dirname(fileURLToPath(import.meta.url));
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "nk-bench-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/** `build` is the options that the `.nk` file is compiled with; without it, the workload's own JavaScript runs.
 * `native` is the flags for its C++, and `library` names the export that sets up a package. */
export const CONTENDERS = {
  naive: { build: { style: "naive" } },
  library: { library: "library" },
  hand: {},
  native: { native: [] },
  machine: { native: ["-march=native"] },
  nk: { build: { simd: "off" } },
  simd: { build: {}, heap: "plain" },
  "simd-copy": { build: {} },
};

/**
 * Times each of `contenders` on the workload at `stem`, leaving out those that it does not have. They take turns, so
 * that a slow spell of the machine falls on all alike, and each keeps the median of its best turn. With `quantity: "bytes"`,
 * the figure is what one call allocates.
 */
export async function measure(stem, contenders, { size, turns = 12, quantity = "time" } = {}) {
  const workloadPath = path.join(benchFolder, `${stem}.mjs`);
  const workload = await import(pathToFileURL(workloadPath));
  const filename = path.join(benchFolder, `${stem}.nk`);
  const source = fs.readFileSync(filename, "utf8");
  showProgress(`${stem}${size === undefined ? "" : ` at ${size}`}`);
  const entrants = new Map();
  try {
    for (const [name, { build, edit = (text) => text, native, ...rest }] of Object.entries(contenders)) {
      if (rest.library && !workload[rest.library]) continue;
      if (name.startsWith("simd") && !source.includes("@simd")) continue;
      const job = {
        workloadPath,
        size,
        ...rest,
        modulePath: build && buildModule(edit(source), { ...build, filename }),
      };
      const entrant = native ? enterNative(stem, workload, native) : enter(job);
      if (!entrant) continue;
      entrants.set(name, entrant);
      const tolerance = (native && workload.nativeTolerance) ?? workload.tolerance ?? 1e-12;
      await checkResult({ ...job, name }, await entrant.next(), tolerance);
    }
    const times = {};
    for (let turn = 0; turn < turns; turn++) {
      for (const [name, { takeTurn }] of entrants)
        times[name] = Math.min(times[name] ?? Infinity, await takeTurn(quantity));
    }
    return times;
  } finally {
    for (const { leave } of entrants.values()) leave?.();
    showProgress("");
  }
}

export function showProgress(text) {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  else if (text) console.error(text);
}

let modules = 0;
const readFile = (file) => fs.readFileSync(file, "utf8");

function buildModule(source, options) {
  const { code, diagnostics } = compile(source, { ...options, format: "js", readFile });
  if (!code) throw new Error(diagnostics.map((diagnostic) => diagnostic.message).join("\n"));
  const file = path.join(scratch, `${modules++}.mjs`);
  fs.writeFileSync(file, code);
  return file;
}

const references = new Map();

async function checkResult(job, got, tolerance) {
  const { workloadPath, size, entry } = job;
  const key = JSON.stringify({ workloadPath, size, entry });
  if (!references.has(key)) {
    const hand = enter(JSON.parse(key));
    references.set(key, await hand.next().finally(hand.leave));
  }
  const wanted = references.get(key);
  const wrong = wanted.findIndex((value, i) => !(Math.abs(got[i] - value) <= tolerance * Math.max(1, Math.abs(value))));
  if (wrong >= 0) throw new Error(`${JSON.stringify(job)}: result ${wrong} is ${got[wrong]}, not ${wanted[wrong]}`);
}

/** Starts a contender, whose first message is its result. */
function enter(job) {
  const child = fork(path.join(benchFolder, "contender.js"), [JSON.stringify(job)], {
    serialization: "advanced",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const messages = on(child, "message", { close: ["close"] });
  const next = async () => {
    const { value } = await messages.next();
    if (!value) throw new Error(`${JSON.stringify(job)}: the contender failed`);
    return value[0];
  };
  const takeTurn = (quantity) => {
    child.send(quantity);
    return next();
  };
  return { next, takeTurn, leave: () => child.kill() };
}

function enterNative(stem, workload, flags) {
  const args = workload.inputs((array) => array);
  const twin = buildNative(path.join(benchFolder, `${stem}.cpp`), args, flags, scratch);
  return twin && { next: twin.result, takeTurn: () => median(twin.times()) };
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}
