/** A user's project, beside the installed hosts. */
import path from "node:path";
import { expect, inject } from "vitest";
import { projectIn, type Files } from "../support/sandbox.ts";
import { stepsOf } from "../docs/recipes.ts";

export const { folder, tarball } = inject("hosts");

export const installed = (name: string) => path.join(folder, "node_modules", name);
export const hosted = (files: Files) => projectIn(folder, files);

export const factor = (value: number | string) =>
  `export fn times(xs: f64[], i: i32): f64 {\n  return xs[i] * ${value};\n}`;

/** `first` scales the first element by 21, in a file that only `a.nk` imports. It throws at line 2 of that file. */
export function sources(specifier = "./lib/b.nk"): Files {
  return {
    "src/a.nk": `import { times } from "${specifier}";\n/// Scaled.\nexport fn first(xs: f64[]): f64 = times(xs, 0);`,
    "src/lib/b.nk": factor(21),
  };
}

export const WARNED = "@simd export fn same(x: f64): f64 = x;";
export const ERROR_IN_B = /b\.nk:2:18 - error NK[^]*~{7}/;

/** The files and the commands that a section of the manual gives. */
export function recipe(heading: string, page = "docs/plugins.md"): { files: Files; commands: string } {
  const steps = stepsOf(page, heading);
  const files = steps.flatMap((step) => (step.kind === "write" ? [[step.file, step.text]] : []));
  return { files: Object.fromEntries(files), commands: steps.find((step) => step.kind === "run")?.script };
}

/** What a program printed, which must have succeeded. */
export function outputOf({ status, stdout, stderr }): string {
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** A watcher may take a moment to start, and may fold writes that come close together into one. */
export const moment = () => new Promise((resolve) => setTimeout(resolve, 500));
