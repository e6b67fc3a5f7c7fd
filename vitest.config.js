import os from "node:os";
import { defineConfig } from "vitest/config";

/** Suites that need more than Node, each run by the mode of its name: a browser, or the npm registry. */
const separate = ["browser", "package", "hosts"];

export default defineConfig(({ mode }) => ({
  test: {
    include: [separate.includes(mode) ? `test/${mode}/**/*.test.ts` : "test/**/*.test.ts"],
    exclude: separate.filter((name) => name !== mode).map((name) => `test/${name}/**`),
    globalSetup: mode === "hosts" ? "test/hosts/install.ts" : "test/cli/build-once.ts",
    // The compiler keeps no state, so the files of one worker share it, loaded once and warm.
    isolate: false,
    maxWorkers: Math.min(os.availableParallelism(), 8),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
