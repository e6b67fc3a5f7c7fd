/** Each step of the tutorial does what the page says. `test/package/` follows it too, with a real installation. */
import path from "node:path";
import { expect, it } from "vitest";
import { nkc } from "../cli/in-process.ts";
import { sandbox } from "../support/sandbox.ts";
import { follow, root, stepsOf } from "./recipes.ts";

const PATH = [path.join(root, "node_modules/.bin"), process.env.PATH].join(path.delimiter);

it("the tutorial can be followed from start to end", async () => {
  const [, ...afterInstalling] = stepsOf("docs/tutorial.md");
  const project = sandbox();
  const commands = new Set();

  async function run(script: string) {
    const [, program, ...args] = script.split(" ");
    commands.add(program === "nkc" ? args[0] : program);
    if (program !== "nkc") return project.run("sh", ["-c", script.replace("npx ", "")], { PATH });
    // A race needs the built command, since it starts a process for each contender.
    return args[0] === "bench" ? project.nkc([...args, "--time", "0.02"]) : nkc(project, ...args);
  }

  await follow(afterInstalling, project.root, async (script) => {
    const { status, stdout, stderr } = await run(script);
    expect(status, stderr).toBe(0);
    return stderr + stdout;
  });
  expect([...commands]).toEqual(["esbuild", "build", "inspect", "bench", "check"]);
});
