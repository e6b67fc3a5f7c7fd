/** Where the package was built for this test run. */
import path from "node:path";
import { inject } from "vitest";

/** Holds `package.json` and `dist/`, so a link to it from `node_modules/nkc` installs it. */
export function packageFolder(): string {
  const { folder, failure } = inject("build");
  if (failure !== undefined) throw new Error(`The package did not build:\n${failure}`);
  return folder;
}

/** The script of the `nkc` command. */
export function commandPath(): string {
  return path.join(packageFolder(), "dist/nkc.js");
}
