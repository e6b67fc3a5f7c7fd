/** What a project's Prettier configuration says about a file. Prettier is loaded when it is first asked. */
import { knownOptions, type FormatOptions } from "../format/options.ts";

const choices: Readonly<Record<string, readonly unknown[] | undefined>> = {
  endOfLine: ["lf", "crlf", "cr", "auto"],
  trailingComma: ["all", "es5", "none"],
  arrowParens: ["always", "avoid"],
  objectWrap: ["preserve", "collapse"],
};

/** The options that `.prettierrc`, its other forms and `.editorconfig` set. Throws if they cannot be used. */
export async function formatOptionsFor(file: string): Promise<Partial<FormatOptions>> {
  const { resolveConfig } = await import("prettier");
  // A language server outlives edits to the configuration, so nothing is cached.
  const options = knownOptions((await resolveConfig(file, { editorconfig: true, useCache: false })) ?? {});
  for (const [name, value] of Object.entries(options)) {
    if (!isValid(name, value)) throw new Error(`\`${name}\` cannot be ${JSON.stringify(value)}`);
  }
  return options;
}

/** Whether `.prettierignore` in the current folder names a file. */
export async function isIgnoredByPrettier(file: string): Promise<boolean> {
  const { getFileInfo } = await import("prettier");
  const settings = { ignorePath: ".prettierignore", withNodeModules: true, resolveConfig: false };
  return (await getFileInfo(file, settings)).ignored;
}

function isValid(name: string, value: unknown): boolean {
  // `max_line_length = off` gives an infinite width.
  if (name === "printWidth" && value === Infinity) return true;
  if (name.endsWith("Width")) return Number.isInteger(value) && (value as number) >= 0;
  return (choices[name] ?? [true, false]).includes(value);
}
