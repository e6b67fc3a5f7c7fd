/** All that the compiler assumes about what its output runs on. Tests pass smaller limits, to reach them with small programs. */
import { javascript, type JavaScriptTarget } from "./javascript.ts";
import { shared, type SharedLimits } from "./shared.ts";
import { webassembly, type WebAssemblyTarget } from "./webassembly.ts";

export interface Targets {
  readonly shared: SharedLimits;
  readonly javascript: JavaScriptTarget;
  readonly webassembly: WebAssemblyTarget;
}

export const TARGETS: Targets = { shared, javascript, webassembly };
