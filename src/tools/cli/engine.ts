/** Tunes V8 for a process that runs the compiler once, and none of the user's code. */
import v8 from "node:v8";

const ONLY_COMPILING = ["build", "check", "types"];

/**
 * The V8 of Node 20 has no tier between baseline code and TurboFan, and spends as long optimizing the compiler as
 * running it, mostly too late to gain. So it is told to optimize later, and more cheaply. Other versions lack a flag.
 */
export function tuneEngineFor(command: string): void {
  if (!ONLY_COMPILING.includes(command) || !process.versions.v8.startsWith("11.3.") || process.versions.bun) return;
  v8.setFlagsFromString("--no-turbo-inlining");
  v8.setFlagsFromString("--interrupt-budget=200000");
}
