/** `node --import nkc/register`. An `--import` takes no arguments, so its flags come from NKC_OPTIONS. */
import { Command } from "commander";
import { register } from "node:module";
import { styleFlag, withCompilerFlags } from "../host/flags.ts";

const flags = withCompilerFlags(new Command("NKC_OPTIONS"))
  .addOption(styleFlag())
  .option("--deny-warnings")
  .option("--types <folder>")
  .option("--no-types")
  .configureOutput({ outputError: (text, write) => write(`NKC_OPTIONS: ${text}`) })
  .exitOverride(() => process.exit(2))
  .parse(wordsOf(process.env.NKC_OPTIONS ?? ""), { from: "user" })
  .opts();

register(`./register-hooks.js?${new URLSearchParams({ options: JSON.stringify(flags) })}`, import.meta.url);

/** Double quotes keep spaces, as they do in NODE_OPTIONS. */
function wordsOf(text: string): string[] {
  return (text.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ""));
}
