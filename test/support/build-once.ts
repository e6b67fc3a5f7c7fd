/** Vitest's global setup: builds the package for the tests that run it, into a folder that belongs to this run. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    build: { readonly folder: string; readonly failure?: string };
  }
}

export default function buildOnce(project: TestProject): () => void {
  const { root } = project.config;
  const cache = path.join(root, "node_modules/.cache");
  fs.mkdirSync(cache, { recursive: true });
  const folder = fs.mkdtempSync(path.join(cache, "nkc-test-"));
  fs.copyFileSync(path.join(root, "package.json"), path.join(folder, "package.json"));

  const build = (): void => {
    const args = [path.join(root, "scripts/build.js"), path.join(folder, "dist")];
    if (project.config.include.some((pattern) => pattern.includes("browser"))) args.push("--playground");
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
    // A broken build fails the tests that need it, and lets the others run.
    project.provide("build", { folder, failure: status === 0 ? undefined : stderr });
  };
  build();
  project.onTestsRerun(build);
  return () => fs.rmSync(folder, { recursive: true, force: true });
}
