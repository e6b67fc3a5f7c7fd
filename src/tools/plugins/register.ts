/** `node --import nkc/register`. An `--import` takes no arguments, so its flags come from NKC_OPTIONS. */
import { Command } from "commander";
import nodeModule from "node:module";
import { styleFlag, withCompilerFlags } from "../host/flags.ts";
import type * as Hooks from "./register-hooks.ts";

/** From this version Node deprecates `register`, whose hooks run in a thread of their own, for `registerHooks`. */
const FIRST_WITHOUT_REGISTER = 26;

const flags = withCompilerFlags(new Command("NKC_OPTIONS"))
  .addOption(styleFlag())
  .option("--deny-warnings")
  .option("--types <folder>")
  .option("--no-types")
  .configureOutput({ outputError: (text, write) => write(`NKC_OPTIONS: ${text}`) })
  .exitOverride(() => process.exit(2))
  .parse(wordsOf(process.env.NKC_OPTIONS ?? ""), { from: "user" })
  .opts();

const hooks = new URL(
  `./register-hooks.js?${new URLSearchParams({ options: JSON.stringify(flags) })}`,
  import.meta.url,
);

if (parseInt(process.versions.node) < FIRST_WITHOUT_REGISTER) {
  nodeModule.register(hooks);
} else {
  const { load } = (await import(hooks.href)) as typeof Hooks;
  (nodeModule as unknown as { registerHooks(hooks: typeof Hooks): void }).registerHooks({ load });
}

/** Double quotes keep spaces, as they do in NODE_OPTIONS. */
function wordsOf(text: string): string[] {
  return (text.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ""));
}
