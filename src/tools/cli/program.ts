/** The subcommands and their flags. Each is loaded when it is chosen, so that `--help` waits for no compiler. */
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../../package.json";
import { cacheFlag, noCacheFlag, runtimeFlag, styleFlag, withCompilerFlags } from "./flags.ts";
import { CommandError, Status } from "./status.ts";

/** Commander passes a subcommand its arguments and then its flags, as they are declared here. */
type Lazily = <Values extends unknown[]>(
  load: () => Promise<(...values: Values) => Status | Promise<Status>>,
) => (...values: Values) => Promise<void>;

/** `args` are what follows `nkc`. */
export async function runCommand(args: readonly string[]): Promise<Status> {
  let status: Status = Status.success;
  const lazily: Lazily =
    (load) =>
    async (...values) => {
      status = await (await load())(...values);
    };
  const program = new Command("nkc")
    .description("Compiles .nk vector maths and kernels to specialized TypeScript and WebAssembly SIMD.")
    .version(version, "-v, --version")
    .showHelpAfterError("(add --help for usage)")
    .exitOverride();
  addCompilingCommands(program, lazily);
  addExploringCommands(program, lazily);
  try {
    // Commander knows that `-1` is no flag, but not that `-Infinity` is none.
    const words = args.map((word) => (word === "-Infinity" ? JSON.stringify(word) : word));
    await program.parseAsync(words, { from: "user" });
    return status;
  } catch (failure) {
    return statusAfter(failure);
  }
}

function addCompilingCommands(program: Command, lazily: Lazily): void {
  withCompilerFlags(
    program
      .command("build")
      .description("compile .nk files to modules with source maps")
      .argument("<paths...>", ".nk files, or folders of them")
      .option("-o, --out-dir <folder>", "where to write", "generated")
      .addOption(new Option("--format <format>", "js writes a.js and a.d.ts").choices(["ts", "js"]).default("ts"))
      .addOption(styleFlag())
      .addOption(runtimeFlag()),
  )
    .option("-w, --watch", "keep running, and rebuild what changes")
    .addOption(new Option("--check", "write nothing, and fail if the output is stale").conflicts("watch"))
    .option("--deny-warnings", "treat warnings as errors")
    .addOption(cacheFlag())
    .addOption(noCacheFlag())
    .action(lazily(async () => (await import("./commands/build.ts")).build));

  withCompilerFlags(
    program
      .command("check")
      .description("report errors and warnings, and write nothing")
      .argument("<paths...>", ".nk files, or folders of them")
      .option("--json", "print the diagnostics as a JSON array")
      .option("--deny-warnings", "treat warnings as errors"),
  ).action(lazily(async () => (await import("./commands/check.ts")).check));

  program
    .command("types")
    .description('write a.d.nk.ts, which types `import … from "./a.nk"`')
    .argument("<paths...>", ".nk files, or folders of them")
    .option("-o, --out-dir <folder>", "write under this folder, not beside each source")
    .option("-w, --watch", "keep running, and rewrite what changes")
    .addOption(runtimeFlag())
    .addOption(cacheFlag())
    .addOption(noCacheFlag())
    .action(lazily(async () => (await import("./commands/types.ts")).types));

  program
    .command("fmt")
    .description("format .nk files in place, by the project's Prettier options")
    .argument("<paths...>", ".nk files, or folders of them")
    .option("--check", "write nothing, and fail if a file is not formatted")
    .action(lazily(async () => (await import("./commands/fmt.ts")).fmt));
}

function addExploringCommands(program: Command, lazily: Lazily): void {
  withCompilerFlags(
    program
      .command("inspect")
      .description("show the generated code, and what the optimizer did to each line")
      .argument("<file>", "a .nk file")
      .argument("[export]", "only this function")
      .option("--stage <name>", "print one stage of the pipeline; `list` names them")
      .option("--json", "print JSON")
      .addOption(new Option("--html <file>", "write a page with source and output side by side").conflicts("json")),
  ).action(lazily(async () => (await import("./commands/inspect.ts")).inspect));

  withCompilerFlags(
    program
      .command("run")
      .description("call an export, and print its result and mut parameters as JSON")
      .argument("<file>", "a .nk file")
      .argument("<export>", "the function to call")
      .argument("[arguments...]", "JSON for each parameter, or @file.json")
      .addOption(styleFlag()),
  ).action(lazily(async () => (await import("./commands/run.ts")).run));

  withCompilerFlags(
    program
      .command("bench")
      .description("race an export in naive, optimized and SIMD style")
      .argument("<file>", "a .nk file")
      .argument("[export]", "only this function")
      .argument("[arguments...]", "JSON for each parameter, @file.json, or _ to have it made up")
      .option(
        "--size <elements>",
        "elements in each made-up buffer or grid (default: 10000, or fewer if a call is slow)",
        positive(true),
      )
      .option("--time <seconds>", "how long to measure each contender", positive(false), 1)
      .option("--json", "print JSON"),
  ).action(lazily(async () => (await import("./commands/bench.ts")).bench));

  program
    .command("playground")
    .description("serve a page that runs the compiler in the browser")
    .option("--port <number>", "the port on the loopback address; 0 picks a free one", portNumber)
    .action(lazily(async () => (await import("./commands/playground.ts")).playground));

  program
    .command("lsp")
    .description("run the language server, for an editor")
    .option("--stdio", "talk over standard input and output, as it does anyway")
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async () => (await import("../lsp/server.ts")).startLanguageServer());
}

function positive(whole: boolean): (text: string) => number {
  return (text) => {
    const value = Number(text.replaceAll("_", ""));
    if (value > 0 && (whole ? Number.isInteger(value) : Number.isFinite(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? "whole " : ""}number above 0.`);
  };
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0 to 65535.");
}

function statusAfter(failure: unknown): Status {
  if (failure instanceof CommanderError) return failure.exitCode === 0 ? Status.success : Status.wrongUsage;
  const error = failure instanceof CommandError ? failure : unexpected(failure);
  error.print();
  return error.status;
}

/** A refusal by the system, such as too many open files, speaks for itself. Anything else is our fault. */
function unexpected(failure: unknown): CommandError {
  if (failure instanceof Error && "syscall" in failure) return new CommandError(Status.badInput, failure.message);
  return new CommandError(
    Status.badInput,
    `internal error: ${String(failure)}`,
    "this is a bug in nkc; please report it",
  );
}
