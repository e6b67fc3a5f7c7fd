/** A user's project in a temporary folder, with the package that was built for this run installed in it. */
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { importCode } from "./import-code.ts";
import { commandPath, packageFolder } from "./built.ts";

export const repository = fileURLToPath(new URL("../..", import.meta.url));

export type Files = Record<string, string | Uint8Array>;
export type Sandbox = ReturnType<typeof sandbox>;

/** Vitest may force colour on. */
const plainEnvironment = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, NODE_ENV: undefined };

/** These processes end before optimizing could pay, and it would take a quarter of their time. */
const SHORT_LIVED = "--no-opt";

/** Its path has a space and an accent, so that every test also tries those. It goes when the test ends. */
export function sandbox(files: Files = {}, links: readonly string[] = []) {
  const project = projectIn(os.tmpdir(), files);
  project.link({ "node_modules/nkc": packageFolder() });
  for (const name of links) project.link({ [`node_modules/${name}`]: path.join(repository, "node_modules", name) });
  const node = (args: readonly string[], env?: NodeJS.ProcessEnv) => project.node([SHORT_LIVED, ...args], env);
  return {
    ...project,
    node,
    /** The real command, in a process of its own. */
    nkc: (args: readonly string[], env?: NodeJS.ProcessEnv) => node([commandPath(), ...args], env),
    start: (args: readonly string[]) => project.startProgram(process.execPath, [SHORT_LIVED, commandPath(), ...args]),
  };
}

/** A project with nothing installed of its own. */
export function projectIn(parent: string, files: Files) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(parent, "nk é-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
  const at = (name: string) => path.resolve(root, name);
  const write = (texts: Files) => {
    for (const [name, text] of Object.entries(texts)) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      fs.writeFileSync(at(name), text);
    }
  };
  const settings = (env?: NodeJS.ProcessEnv) => ({ cwd: root, env: { ...plainEnvironment, ...env } });
  const run = (program: string, args: readonly string[], env?: NodeJS.ProcessEnv) =>
    spawnSync(program, args, { ...settings(env), encoding: "utf8" });

  write({ "package.json": '{ "type": "module" }', ...files });
  return {
    root,
    at,
    write,
    run,
    node: (args: readonly string[], env?: NodeJS.ProcessEnv) => run(process.execPath, args, env),
    /** Makes each key a link to its value. */
    link(targets: Record<string, string>) {
      for (const [name, target] of Object.entries(targets)) {
        fs.mkdirSync(path.dirname(at(name)), { recursive: true });
        fs.rmSync(at(name), { force: true });
        fs.symlinkSync(at(target), at(name), "junction");
      }
    },
    has: (name: string) => fs.existsSync(at(name)),
    read: (name: string) => fs.readFileSync(at(name), "utf8"),
    remove: (name: string) => fs.rmSync(at(name), { recursive: true }),
    import: (name: string) => importCode(fs.readFileSync(at(name), "utf8")),
    url: (name: string) => pathToFileURL(at(name)).href,
    /** Leaves a program running, and gives a function for what it has printed since that was last called. */
    startProgram(program: string, args: readonly string[], env?: NodeJS.ProcessEnv) {
      const child = spawn(program, args, settings(env));
      const ended = new Promise((resolve) => child.on("exit", resolve));
      onTestFinished(async () => void (child.kill() && (await ended)));
      let output = "";
      for (const stream of [child.stdout, child.stderr])
        stream.setEncoding("utf8").on("data", (text) => (output += text));
      return async (until: RegExp) => {
        await eventually(() => output).toMatch(until);
        const printed = output;
        output = "";
        return printed;
      };
    },
  };
}

export function eventually<Value>(look: () => Value) {
  return expect.poll(look, { timeout: 40_000, interval: 25 });
}
