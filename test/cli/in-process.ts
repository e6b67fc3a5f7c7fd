/** Runs the command in this process, in a project's folder. */
import { vi } from "vitest";
import { runCommand } from "../../src/tools/cli/program.ts";
import type { Sandbox } from "../support/sandbox.ts";

export async function nkc(project: Sandbox, ...args: string[]) {
  const printed = { stdout: "", stderr: "" };
  const before = process.cwd();
  vi.stubEnv("NO_COLOR", "1");
  vi.spyOn(console, "log").mockImplementation((text = "") => void (printed.stdout += `${text}\n`));
  vi.spyOn(console, "error").mockImplementation((text = "") => void (printed.stderr += `${text}\n`));
  process.chdir(project.root);
  try {
    return { status: await runCommand(args), ...printed };
  } finally {
    process.chdir(before);
    vi.restoreAllMocks();
  }
}
