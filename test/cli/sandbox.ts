/** A user's project in a temporary folder, with the package that was built for this run installed in it. */
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { commandPath, packageFolder } from "./built.ts";

export const repository = fileURLToPath(new URL("../..", import.meta.url));

export type Files = Record<string, string | Uint8Array>;
export type Sandbox = ReturnType<typeof sandbox>;

/** Vitest may force colour on. */
const plainEnvironment = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, NODE_ENV: undefined };

/** Its path has a space and an accent, so that every test also tries those. It goes when the test ends. */
export function sandbox(files: Files = {}, links: readonly string[] = []) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "nk é-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
  const at = (name: string) => path.join(root, name);
  const write = (texts: Files) => {
    for (const [name, text] of Object.entries(texts)) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      fs.writeFileSync(at(name), text);
    }
  };
  const node = (args: readonly string[], env: NodeJS.ProcessEnv = {}) =>
    spawnSync(process.execPath, args, { cwd: root, encoding: "utf8", env: { ...plainEnvironment, ...env } });

  write({ "package.json": '{ "type": "module" }', ...files });
  fs.mkdirSync(at("node_modules"), { recursive: true });
  fs.symlinkSync(packageFolder(), at("node_modules/nkc"), "junction");
  for (const name of links) {
    fs.symlinkSync(path.join(repository, "node_modules", name), at(`node_modules/${name}`), "junction");
  }

  return {
    root,
    at,
    write,
    node,
    has: (name: string) => fs.existsSync(at(name)),
    read: (name: string) => fs.readFileSync(at(name), "utf8"),
    remove: (name: string) => fs.rmSync(at(name), { recursive: true }),
    import: (name: string) => importCode(fs.readFileSync(at(name), "utf8")),
    url: (name: string) => pathToFileURL(at(name)).href,
    /** The real command, in a process of its own. */
    nkc: (args: readonly string[], env?: NodeJS.ProcessEnv) => node([commandPath(), ...args], env),
    /** Leaves the command running, and gives a function for what it has printed since that was last called. */
    start(args: readonly string[]) {
      const child = spawn(process.execPath, [commandPath(), ...args], { cwd: root, env: plainEnvironment });
      onTestFinished(() => void child.kill());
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

export function importCode(code: string) {
  return import(/* @vite-ignore */ `data:text/javascript;base64,${Buffer.from(code).toString("base64")}`);
}

export function eventually<Value>(look: () => Value) {
  return expect.poll(look, { timeout: 40_000, interval: 25 });
}
