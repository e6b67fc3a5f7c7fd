/** The build options as flags, which the commands share. */
import { Option, type Command } from "commander";
import type { BuildOptions } from "../../options.ts";

export function styleFlag(): Option {
  return new Option("--style <style>", "naive is the operator-overloading baseline")
    .choices(["optimized", "naive"])
    .default("optimized");
}

export function runtimeFlag(): Option {
  return new Option("--runtime <mode>", "shared makes the modules import their helpers from one nkc-runtime module")
    .choices(["inline", "shared"])
    .default("inline");
}

export function cacheFlag(): Option {
  return new Option("--cache <folder>", "where to keep results between runs, if not in node_modules/.cache/nkc");
}

export function noCacheFlag(): Option {
  return new Option("--no-cache", "keep no results between runs");
}

/** Adds the options that every command takes. */
export function withCompilerFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--simd <mode>", "whether @simd functions get WebAssembly")
        .choices(["marked", "off"])
        .default("marked"),
    )
    .option("--exact-f32", "round every f32 value, so that all outputs agree to the bit")
    .addOption(
      new Option("--checks <level>", "all also validates scalars and small values")
        .choices(["default", "all"])
        .default("default"),
    );
}

export type CompilerFlags = Omit<BuildOptions, "format">;
