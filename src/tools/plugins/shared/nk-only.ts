/** Lets JavaScript import a package that exports only the `nk` condition, which no tool asks for by itself. */
import path from "node:path";
import { isPath } from "../../../check/modules/paths.ts";
import { findInPackage, targetsOf } from "../../../check/modules/resolve.ts";
import { realPath } from "../../host/paths.ts";
import { readSource } from "../../host/read.ts";

const JAVASCRIPT_CONDITIONS = ["import", "require", "module", "node", "browser", "development", "production"];

/** Undefined if the package offers JavaScript anything there: that import is the tool's to resolve. */
export function resolveNkOnly(specifier: string, importer: string | undefined): string | undefined {
  if (!importer || !path.isAbsolute(importer) || isPath(specifier) || /^[#\0]|:/.test(specifier)) return undefined;
  const found = findInPackage(specifier, importer, readSource);
  if (!found?.manifest.exports) return undefined;
  return targetsOf(found.manifest, found.subpath, JAVASCRIPT_CONDITIONS).length > 0 ? undefined : realPath(found.path);
}
