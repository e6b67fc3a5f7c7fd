/**
 * The compiler, when the tools run from source, as in tests. In the package, scripts/build.js puts
 * `load-built-compiler.ts` in this file's place.
 */
import type { Cache } from "./cache.ts";
import * as compiler from "./compiler.ts";

export type Compiler = typeof compiler;

/** Tells this compiler from any that might give other output. Undefined if nothing does, and then no result is kept. */
export function compilerIdentity(): string | undefined {
  return undefined;
}

export function withCompiler<Result>(_cache: Cache | undefined, use: (compiler: Compiler) => Result): Result {
  return use(compiler);
}
