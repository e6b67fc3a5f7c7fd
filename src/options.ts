/** The options that the API, the command line and the plugins share. */

export interface BuildOptions {
  /** TypeScript, or JavaScript with separate declarations. Default `"ts"`. */
  readonly format?: "ts" | "js";
  /** `"naive"` emits the same exports in operator-overloading style. Default `"optimized"`. */
  readonly style?: "optimized" | "naive";
  /** Whether functions marked `@simd` are also compiled to WebAssembly. Default `"marked"`. */
  readonly simd?: "marked" | "off";
  /** Rounds every `f32` value in every function, so that all outputs agree to the bit. Default false. */
  readonly exactF32?: boolean;
  /** `"all"` also validates scalars and small values on entry. Default `"default"`. */
  readonly checks?: "default" | "all";
}

export interface CompileOptions extends BuildOptions {
  /** The source's path: named in diagnostics, and where imports start from. Default `"input.nk"`. */
  readonly filename?: string;
  /** Gives an imported file's text, or undefined if there is none. Without it, only `std/` can be imported. */
  readonly readFile?: (path: string) => string | undefined;
}

export type Settings = Required<BuildOptions>;

export function settingsOf(options: BuildOptions): Settings {
  return {
    format: options.format ?? "ts",
    style: options.style ?? "optimized",
    simd: options.simd ?? "marked",
    exactF32: options.exactF32 ?? false,
    checks: options.checks ?? "default",
  };
}

/** Whether `@simd` takes effect. Where it does not, a marked function is an ordinary one. */
export function usesSimd(settings: Settings): boolean {
  return settings.style === "optimized" && settings.simd === "marked";
}
