/** What is around the server: the VS Code extension, the recipe for Neovim, and the part that a browser can run. */
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";
import { expect, it } from "vitest";
import { licencesOf } from "../../scripts/licences.js";
import { commandPath } from "../support/built.ts";
import { sandbox } from "../support/sandbox.ts";

const root = path.join(import.meta.dirname, "../..");
const textOf = (file) => fs.readFileSync(path.join(root, file), "utf8");

it("VS Code sends only files and new documents, and so not the old side of a diff", async () => {
  let options;
  const modules = {
    vscode: { workspace: { isTrusted: true, getConfiguration: () => new Map() } },
    "vscode-languageclient/node": {
      LanguageClient: class {
        constructor(_id, _name, _server, given) {
          options = given;
        }
        start() {}
      },
    },
  };
  const exports = {};
  const require = (name) => modules[name] ?? createRequire(import.meta.url)(name);
  vm.runInNewContext(textOf("editors/vscode/extension.cjs"), { exports, require, process });
  await exports.activate({ subscriptions: [] });
  expect(options.documentSelector).toEqual(["file", "untitled"].map((scheme) => ({ scheme, language: "nk" })));
});

it("the extension is built with the notices of what it bundles", () => {
  const copied = ["editors/vscode/build.mjs", "editors/vscode/extension.cjs", "scripts/licences.js", "LICENSE"];
  const client = "editors/vscode/node_modules/vscode-languageclient";
  const project = sandbox({
    ...Object.fromEntries(copied.map((file) => [file, textOf(file)])),
    "package.json": '{ "type": "module" }',
    "grammar/nk.tmLanguage.json": "{}",
    [`${client}/package.json`]: '{ "name": "vscode-languageclient", "version": "9.0.0", "license": "MIT" }',
    [`${client}/node.js`]: "exports.LanguageClient = class {};",
    [`${client}/License.txt`]: "The terms of the client.",
  });
  fs.symlinkSync(
    path.join(root, "node_modules/esbuild"),
    project.at("editors/vscode/node_modules/esbuild"),
    "junction",
  );
  const { status, stderr } = spawnSync(process.execPath, ["build.mjs"], { cwd: project.at("editors/vscode") });
  expect(status, String(stderr)).toBe(0);
  expect(project.read("editors/vscode/dist/LICENSES.txt")).toMatch(
    /vscode-languageclient 9.*\n\nThe terms of the client\./,
  );
});

it("the notices of a bundle cover the TypeScript that ts-morph holds", () => {
  const notices = licencesOf(["node_modules/@ts-morph/common/dist/typescript.js", "src/index.ts"], root);
  for (const file of ["LICENSE", "node_modules/@ts-morph/common/LICENSE", "node_modules/typescript/LICENSE.txt"]) {
    expect(notices).toContain(textOf(file));
  }
});

it("the editor's features need nothing of Node", async () => {
  const { errors } = await build({
    entryPoints: [path.join(root, "src/tools/editor/*.ts")],
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "browser",
    external: ["*?raw"],
    outdir: "unwritten",
    write: false,
  });
  expect(errors).toEqual([]);
});

/** Runs in Neovim once the file is open, and prints what it finds. */
const PROBE = `
  local function group(line, word)
    local column = vim.fn.getline(line):find(word, 1, true)
    return vim.fn.synIDattr(vim.fn.synID(line, column, 1), "name")
  end
  vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
  local found = { code = (vim.diagnostic.get(0)[1] or {}).code }
  found.groups = { group(1, "Halves"), group(2, "@fast"), group(2, "fn"), group(2, "f64"), group(2, "2.5"), group(2, "x /") }
  vim.api.nvim_win_set_cursor(0, { 2, vim.fn.getline(2):find("x:") - 1 })
  vim.lsp.buf.rename("value")
  vim.wait(60000, function() return vim.fn.getline(2):find("value") ~= nil end)
  found.line = vim.fn.getline(2)
  io.stdout:write(vim.json.encode(found))`;

const hasNeovim =
  spawnSync("nvim", ["--clean", "--headless", "+if !has('nvim-0.10') | cquit | endif", "+quit"]).status === 0;

it.runIf(hasNeovim)("the recipe for Neovim works from outside the project", () => {
  const project = sandbox({
    "init.lua": /^```lua\n(.*?)^```/ms.exec(textOf("docs/editors.md"))[1],
    "probe.lua": PROBE,
    "app/package.json": "{}",
    "app/node_modules/.bin/nkc": `#!/bin/sh\nexec "${process.execPath}" "${commandPath()}" "$@"\n`,
    "app/src/a.nk": "/// Halves.\n@fast export fn half(x: f64): f64 = x / 2.5 + missing;\n",
  });
  fs.chmodSync(project.at("app/node_modules/.bin/nkc"), 0o755);
  const homes = ["CONFIG", "DATA", "STATE", "CACHE"].map((kind) => [`XDG_${kind}_HOME`, project.at("home")]);
  const { stdout, stderr } = spawnSync(
    "nvim",
    ["--headless", "-u", "init.lua", "app/src/a.nk", "+luafile probe.lua", "+qall!"],
    {
      cwd: project.root,
      env: { ...process.env, ...Object.fromEntries(homes) },
      encoding: "utf8",
      timeout: 110_000,
    },
  );
  expect(stdout && JSON.parse(stdout), stderr).toEqual({
    code: "NK0201",
    groups: ["Comment", "PreProc", "Keyword", "Type", "Number", ""],
    line: "@fast export fn half(value: f64): f64 = value / 2.5 + missing;",
  });
});
