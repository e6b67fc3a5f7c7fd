/** The options that the API, the command line and the plugins share. */

export interface BuildOptions {
  /** TypeScript, or JavaScript with separate declarations. Default `"ts"`. */
  readonly format?: "ts" | "js";
  /** `"naive"` emits the same exports in operator-overloading style. Default `"optimized"`. */
  readonly style?: "optimized" | "naive";
  /** Whether functions marked `@simd` are also compiled to WebAssembly, and round every `f32`. Default `"marked"`. */
  readonly simd?: "marked" | "off";
  /** Rounds every `f32` value in every function, so that all outputs agree to the bit. Default false. */
  readonly exactF32?: boolean;
  /** `"all"` also validates scalars and small values on entry. Default `"default"`. */
  readonly checks?: "default" | "all";
  /** `"shared"` makes the module import its helpers, in place of holding a copy of them. Default `"inline"`. */
  readonly runtime?: "inline" | "shared";
  /** What a module imports the shared runtime as. Default `"./nkc-runtime.js"`. */
  readonly runtimePath?: string;
}

export interface CompileOptions extends BuildOptions {
  /** The source's path: named in diagnostics, and where imports start from. Default `"input.nk"`. */
  readonly filename?: string;
  /**
   * Gives an imported file's text. If there is none, it gives undefined, or throws as Node's `readFileSync` does.
   * Without it, only `std/` can be imported.
   */
  readonly readFile?: (path: string) => string | undefined;
  /**
   * Gives the path of the file that an import names, for aliases and links. One path is one module. Where it gives
   * undefined, the import is resolved by Node's rules through `readFile`.
   */
  readonly resolve?: (specifier: string, importer: string) => string | undefined;
}

export type Settings = Required<BuildOptions>;

/** The values that each build option takes. */
export const CHOICES: Readonly<Record<Exclude<keyof BuildOptions, "runtimePath">, readonly unknown[]>> = {
  format: ["ts", "js"],
  style: ["optimized", "naive"],
  simd: ["marked", "off"],
  exactF32: [true, false],
  checks: ["default", "all"],
  runtime: ["inline", "shared"],
};

/** Callers are often plain JavaScript, where a misspelt value would otherwise do nothing. */
export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  const accepted = choices.map((choice) => JSON.stringify(choice)).join(" or ");
  throw new TypeError(`nkc: option \`${name}\` must be ${accepted}, but is ${JSON.stringify(value)}`);
}

export function settingsOf(options: BuildOptions): Settings {
  for (const [name, choices] of Object.entries(CHOICES))
    checkChoice(name, options[name as keyof BuildOptions], choices);
  return {
    format: options.format ?? "ts",
    style: options.style ?? "optimized",
    simd: options.simd ?? "marked",
    exactF32: options.exactF32 ?? false,
    checks: options.checks ?? "default",
    runtime: options.runtime ?? "inline",
    runtimePath: String(options.runtimePath ?? "./nkc-runtime.js"),
  };
}

/** Whether `@simd` takes effect. Where it does not, a marked function is an ordinary one. */
export function usesSimd(settings: Settings): boolean {
  return settings.style === "optimized" && settings.simd === "marked";
}
