/** What every plugin takes. */
import { checkChoice, CHOICES, type BuildOptions } from "../../../options.ts";

/** The build options of the command line, but for `format`: a plugin always hands JavaScript to its tool. */
export interface PluginOptions extends Omit<BuildOptions, "format" | "runtimePath"> {
  /** Treats warnings as errors. Default false. */
  readonly denyWarnings?: boolean;
  /**
   * Whether to write `a.d.nk.ts` beside each imported `a.nk`. A folder's path sends them there instead, for the
   * `rootDirs` of tsconfig.json. Default true.
   */
  readonly types?: boolean | string;
  /** Whether to keep results between runs, in `node_modules/.cache/nkc`. A folder's path moves them. Default true. */
  readonly cache?: boolean | string;
}

const FOLDER = "a/folder";

/** The values that each option takes. */
export const ACCEPTED: Readonly<Record<keyof PluginOptions, readonly unknown[]>> = {
  style: CHOICES.style,
  simd: CHOICES.simd,
  exactF32: CHOICES.exactF32,
  checks: CHOICES.checks,
  runtime: CHOICES.runtime,
  denyWarnings: [true, false],
  types: [true, false, FOLDER],
  cache: [true, false, FOLDER],
};

/** A configuration file is often plain JavaScript, where a misspelt option would otherwise do nothing. */
export function checkOptions(options: PluginOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(ACCEPTED, name)) {
      throw new TypeError(`nkc: there is no option \`${name}\`; there are ${Object.keys(ACCEPTED).join(", ")}`);
    }
    const choices = ACCEPTED[name as keyof PluginOptions];
    if (!choices.includes(FOLDER) || typeof value !== "string") checkChoice(name, value, choices);
  }
}

/** `?style=naive` and `?simd=off` let one program hold several builds of a file. */
export function optionsInQuery(query: string): PluginOptions {
  const chosen = [...new URLSearchParams(query)].filter(([name]) => name === "style" || name === "simd");
  const options: PluginOptions = Object.fromEntries(chosen);
  checkOptions(options);
  return options;
}
