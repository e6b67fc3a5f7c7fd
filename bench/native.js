/** Builds and runs the C++ twin of a workload. `native.h` is the other side of this. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/** Undefined where there is no twin, or no g++ to build it. `flags` choose the processor. */
export function buildNative(source, args, flags, folder) {
  if (!fs.existsSync(source)) return undefined;
  const [program, inputs] = [path.join(folder, `native${flags.join("")}`), path.join(folder, "inputs")];
  try {
    execFileSync("g++", ["-std=c++17", "-O3", "-fno-math-errno", ...flags, source, "-o", program]);
  } catch (error) {
    if (error.code === "ENOENT") return undefined;
    throw error;
  }
  const lists = args
    .flatMap(arraysIn)
    .map((numbers) => Buffer.from(Float64Array.from([numbers.length, ...numbers]).buffer));
  fs.writeFileSync(inputs, Buffer.concat(lists));

  const run = (turns) => {
    const options = { input: "\n".repeat(turns), encoding: "utf8", env: { INPUTS: inputs }, maxBuffer: 1 << 28 };
    const [result, ...times] = execFileSync(program, options).trimEnd().split("\n");
    return { result: result.trim().split(" ").map(Number), times: times.map(Number) };
  };
  return { result: () => run(0).result, times: () => run(9).times };
}

/** A grid counts as its data, and a list of small arrays as one. */
function arraysIn(argument) {
  if (ArrayBuffer.isView(argument?.data ?? argument)) return [[...(argument.data ?? argument)]];
  return Array.isArray(argument) ? [argument.flatMap((part) => (typeof part === "number" ? part : [...part]))] : [];
}
