/** The options of Prettier that mean something in nk, with its names and its defaults. */

export interface FormatOptions {
  readonly printWidth: number;
  readonly tabWidth: number;
  readonly useTabs: boolean;
  readonly endOfLine: "lf" | "crlf" | "cr" | "auto";
  readonly singleQuote: boolean;
  readonly trailingComma: "all" | "es5" | "none";
  readonly bracketSpacing: boolean;
  readonly arrowParens: "always" | "avoid";
  readonly objectWrap: "preserve" | "collapse";
}

export const defaultOptions: FormatOptions = {
  printWidth: 80,
  tabWidth: 2,
  useTabs: false,
  endOfLine: "lf",
  singleQuote: false,
  trailingComma: "all",
  bracketSpacing: true,
  arrowParens: "always",
  objectWrap: "preserve",
};

/** Those of `options` that the formatter knows, and that are set. */
export function knownOptions(options: object): Partial<FormatOptions> {
  const isKnown = ([name, value]: [string, unknown]): boolean => Object.hasOwn(defaultOptions, name) && value != null;
  return Object.fromEntries(Object.entries(options).filter(isKnown));
}
