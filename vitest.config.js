import os from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { nativeSource } from "./scripts/native-source.js";

/** Suites that need more than Node, each run by the mode of its name: a browser, or the npm registry. */
const separate = ["browser", "package", "hosts"];

/**
 * Left to itself, the V8 of Node 20 spends nearly as long optimizing the compiler, and collecting its short-lived data,
 * as running it. Other versions lack some of these flags.
 */
const engineFlags = process.versions.v8.startsWith("11.3.")
  ? ["--no-turbo-inlining", "--interrupt-budget=1000000", "--max-semi-space-size=64", "--single-threaded-gc"]
  : [];

/** With no earlier run to go by, Vitest starts with the largest files. These are small, and would end long after the rest. */
const slow = /test\/(fuzz\/fuzz|docs\/\w+|limits\/\w+|examples\/racing|programs\/programs)\.test/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => slow.test(b.moduleId) - slow.test(a.moduleId));
  }
}

export default defineConfig(({ mode }) => ({
  plugins: [nativeSource],
  test: {
    include: [separate.includes(mode) ? `test/${mode}/**/*.test.ts` : "test/**/*.test.ts"],
    exclude: separate.filter((name) => name !== mode).map((name) => `test/${name}/**`),
    globalSetup: [
      "scripts/native-source.js",
      mode === "hosts" ? "test/hosts/install.ts" : "test/support/build-once.ts",
    ],
    forceRerunTriggers: ["**/{grammar,src,templates}/**"],
    // The compiler keeps no state, so the files of one worker share it, loaded once and warm.
    isolate: false,
    execArgv: engineFlags,
    sequence: { sequencer: LongestFirst },
    maxWorkers: Math.min(os.availableParallelism(), 8),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
