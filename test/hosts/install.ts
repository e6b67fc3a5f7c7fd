/**
 * Vitest's global setup for the hosts: installs them and the packed nkc into a temporary folder, where each test makes
 * its project. With NKC_HOSTS=folder they are installed there, once, and only nkc again.
 */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    hosts: { readonly folder: string; readonly tarball: string };
  }
}

export default function install(project: TestProject): () => void {
  const kept = process.env.NKC_HOSTS;
  const folder = kept ? path.resolve(kept) : fs.mkdtempSync(path.join(os.tmpdir(), "nk-hosts-"));
  if (!fs.existsSync(path.join(folder, "node_modules"))) {
    for (const name of ["package.json", "package-lock.json"]) {
      fs.cpSync(path.join(import.meta.dirname, name), path.join(folder, name));
    }
    npm(folder, "ci", "--ignore-scripts");
  }
  const [{ filename }] = JSON.parse(npm(project.config.root, "pack", "--json", "--pack-destination", folder));
  const tarball = path.join(folder, filename);
  fs.rmSync(path.join(folder, "node_modules/nkc"), { recursive: true, force: true });
  npm(folder, "install", "--no-save", "--ignore-scripts", tarball);
  // The other Nodes are run by their paths, and must not stand in for this one.
  fs.rmSync(path.join(folder, "node_modules/.bin/node"), { force: true });
  project.provide("hosts", { folder: fs.realpathSync(folder), tarball });
  return () => kept || fs.rmSync(folder, { recursive: true, force: true });
}

function npm(cwd: string, ...args: string[]): string {
  // `npm run` sets these, which would point npm at this project.
  const env = { ...process.env, npm_config_local_prefix: undefined, NODE_ENV: undefined };
  const quiet = ["--no-audit", "--no-fund", "--prefer-offline", "--loglevel=error"];
  return execFileSync("npm", [...args, ...quiet], { cwd, env, encoding: "utf8" });
}
