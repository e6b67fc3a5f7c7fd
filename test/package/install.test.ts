/** The package as a user gets it. These tests install from the npm registry, so `npm test` leaves them out. */
import { execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { publint } from "publint";
import { afterAll, beforeAll, expect, it } from "vitest";
import { repository } from "../support/sandbox.ts";
import { follow, stepsOf } from "../docs/recipes.ts";

const SLOW = 600_000;
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "nk-package-"));
const checkout = path.join(scratch, "checkout");
let packed: { filename: string; files: { path: string }[] };

/** Without the variables that `npm run` sets, which would point npm at this project. */
function shell(command: string, cwd: string): string {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_)|npm_config_local_prefix|NODE_ENV)/.test(name),
  );
  return execSync(command, { cwd, encoding: "utf8", stdio: "pipe", env: Object.fromEntries(inherited) });
}

function emptyFolder(name: string): string {
  fs.mkdirSync(path.join(scratch, name));
  return path.join(scratch, name);
}

// A copy of the working tree in a repository of its own, so that changes not yet committed are tested too.
beforeAll(() => {
  const listed = shell("git ls-files -z --cached --others --exclude-standard", repository).split("\0");
  for (const file of listed.filter((name) => name && fs.existsSync(path.join(repository, name)))) {
    fs.cpSync(path.join(repository, file), path.join(checkout, file));
  }
  shell("git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm Copy", checkout);
  fs.symlinkSync(path.join(repository, "node_modules"), path.join(checkout, "node_modules"), "junction");
  [packed] = JSON.parse(shell("npm pack --json --silent", checkout));
}, SLOW);

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

function followReadme(heading: string, folder: string): Promise<string> {
  return follow(stepsOf("README.md", heading), folder, (script) => shell(`set -e\n${script}`, folder));
}

function folderWithPackage(name: string): string {
  const folder = emptyFolder(name);
  fs.copyFileSync(path.join(checkout, packed.filename), path.join(folder, packed.filename));
  return folder;
}

async function setUp(tool: string): Promise<{ folder: string; output: string }> {
  const folder = folderWithPackage(tool);
  await followReadme("Use it in a project", folder);
  return { folder, output: await followReadme(`With ${tool}`, folder) };
}

it("passes publint, and holds only what it needs", async () => {
  const tarball = new Uint8Array(fs.readFileSync(path.join(checkout, packed.filename))).buffer;
  expect((await publint({ pack: { tarball }, level: "warning" })).messages).toEqual([]);
  const needed = /^(dist\/|templates\/std\/\w+\.nk$|package\.json$|README\.md$|LICENSE$)/;
  expect(packed.files.filter((file) => !needed.test(file.path))).toEqual([]);
  const declarations = packed.files.filter((file) => file.path.endsWith(".d.ts"));
  const text = declarations.map((file) => fs.readFileSync(path.join(checkout, file.path), "utf8")).join();
  expect(text).not.toMatch(/\b(Analysis|IrProgram|Span)\b/);
});

it("sets up Vite as the README says, with types for every entry point", { timeout: SLOW }, async () => {
  const { folder } = await setUp("Vite");
  const [bundle] = fs.readdirSync(path.join(folder, "dist/assets"));
  fs.writeFileSync(
    path.join(folder, "page.mjs"),
    `globalThis.document = { createElement: () => ({ relList: { supports: () => true } }) };
    await import("./dist/assets/${bundle}");`,
  );
  expect(shell("node page.mjs", folder)).toBe("6\n");

  fs.writeFileSync(
    path.join(folder, "src/api.mts"),
    `import { compile, type Diagnostic } from "nkc";
    import { createSharedHeap } from "nkc/threads";
    import nk from "nkc/vite";
    import loader from "nkc/loader";
    import transform from "nkc/jest";
    import "nkc/register";
    import "nkc/bun";
    export const hosts = [loader, transform.createTransformer({ cache: false })];
    export const used: [readonly Diagnostic[], string, unknown] = [compile("").diagnostics, nk().name, createSharedHeap];
    // @ts-expect-error: there is no such style
    nk({ style: "fast" });`,
  );
  const tsc = `node "${path.join(repository, "node_modules/typescript/bin/tsc")}" --noEmit --skipLibCheck`;
  expect(shell(tsc, folder) + shell(`${tsc} --module nodenext`, folder)).toBe("");
});

it("sets up esbuild as the README says, and has a working command", { timeout: SLOW }, async () => {
  const { folder, output } = await setUp("esbuild");
  expect(output).toMatch(/^6$/m);
  expect(shell("npx nkc build src", folder)).toContain("generated/shapes.ts");
  expect(shell("npx nkc bench src/shapes.nk --time 0.02", folder)).toContain("optimized");
});

it("serves the tutorial, with each command as it is written", { timeout: SLOW }, async () => {
  const folder = folderWithPackage("tutorial");
  await follow(stepsOf("docs/tutorial.md"), folder, (script) => shell(`set -e; exec 2>&1\n${script}`, folder));
});

it("installs from a git URL", { timeout: SLOW }, async () => {
  const folder = emptyFolder("from-git");
  await followReadme("Use it in a project", folder);
  shell(`npm install --save-dev git+${pathToFileURL(checkout)}`, folder);
  expect(shell("npx nkc build src", folder)).toContain("generated/shapes.ts");
  fs.copyFileSync(path.join(folder, "src/main.ts"), path.join(folder, "src/main.mjs"));
  expect(shell("node --import nkc/register src/main.mjs", folder)).toBe("6\n");
});
