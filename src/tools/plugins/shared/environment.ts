/** A module that is preloaded takes no arguments, so its options come from NKC_OPTIONS, spelled as flags. */
import { parseArgs } from "node:util";
import { ACCEPTED, checkOptions, type PluginOptions } from "./options.ts";

const WRONG_USAGE = 2;

/** Ends the process if a flag is wrong. */
export function optionsInEnvironment(): PluginOptions {
  const args = wordsOf(process.env.NKC_OPTIONS ?? "");
  try {
    return args.length > 0 ? optionsInFlags(args) : {};
  } catch (failure) {
    console.error(`NKC_OPTIONS: ${(failure as Error).message}`);
    return process.exit(WRONG_USAGE);
  }
}

/** Commander reads the command's flags, but loading it would add a third of Node's own time to every start. */
function optionsInFlags(args: string[]): PluginOptions {
  const flags = new Map<string, { name: string; type: "string" | "boolean"; fixed?: boolean }>();
  for (const [name, choices] of Object.entries(ACCEPTED)) {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const takesText = choices.some((choice) => typeof choice === "string");
    flags.set(flag, { name, type: takesText ? "string" : "boolean", fixed: true });
    if (choices.includes(false)) flags.set(`no-${flag}`, { name, type: "boolean", fixed: false });
  }
  const options: Record<string, unknown> = {};
  for (const token of parseArgs({ args, options: Object.fromEntries(flags), tokens: true }).tokens) {
    if (token.kind !== "option") continue;
    const { name, fixed } = flags.get(token.name)!;
    options[name] = token.value ?? fixed;
  }
  checkOptions(options);
  return options;
}

/** Double quotes keep spaces, as they do in NODE_OPTIONS. */
function wordsOf(text: string): string[] {
  return (text.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ""));
}
