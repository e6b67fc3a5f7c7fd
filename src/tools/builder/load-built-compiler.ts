/**
 * The compiler in the package. It is loaded when it is first needed, and through V8's code cache: most of a cold
 * build's time goes to parsing and compiling the 14 MB of JavaScript in it and in ts-morph.
 */
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type * as V8 from "node:v8";
import vm from "node:vm";
import type { Cache } from "./cache.ts";
import type * as FromSource from "./load-compiler.ts";

/** The package's version and a hash of `dist/compiler.cjs`, from scripts/build.js. */
declare const COMPILER_HASH: string;

/** A smaller script is left to Node. */
const LEAST_CACHED_BYTES = 200_000;
const WARMTH_BYTES = 4;

const folder = path.dirname(fileURLToPath(import.meta.url));
const compilerFile = path.join(folder, path.basename(folder) === "chunks" ? ".." : ".", "compiler.cjs");

let identity: string | undefined;
let compiler: FromSource.Compiler | undefined;
/** By key, each with the length of the output after which its code cache was made, or 0 if it has none. */
const scripts = new Map<string, { readonly script: vm.Script; warmth: number }>();

export const compilerIdentity: typeof FromSource.compilerIdentity = () => {
  // The engine counts, because a constant may hold its `Math.sin`.
  const engine = process.versions.bun ?? process.versions.v8;
  return (identity ??= [COMPILER_HASH, versionOf("ts-morph"), engine, process.arch].join(" "));
};

export const withCompiler: typeof FromSource.withCompiler = (cache, use) => {
  const isV8 = process.versions.bun === undefined;
  const loaded = (compiler ??= (
    cache && isV8 ? requireCached(compilerFile, cache) : createRequire(compilerFile)(compilerFile)
  ) as FromSource.Compiler);
  return use({
    ...loaded,
    build(...args) {
      const built = loaded.build(...args);
      if (cache) saveCode(cache, built.code.length);
      return built;
    },
  });
};

function versionOf(name: string): string {
  const manifests = (createRequire(compilerFile).resolve.paths(name) ?? []).map((at) => `${at}/${name}/package.json`);
  const manifest = manifests.find((file) => fs.existsSync(file));
  return manifest ? (JSON.parse(fs.readFileSync(manifest, "utf8")) as { version: string }).version : "";
}

/** `require`, but with a code cache for each large script that is reached. */
function requireCached(file: string, cache: Cache): unknown {
  const require = createRequire(file);
  const status = /\.c?js$/.test(file) ? fs.statSync(file) : undefined;
  if (!status || status.size < LEAST_CACHED_BYTES || file in require.cache) return require(file);

  // V8 checks only the length of the source. Its tag keeps apart the processes whose flags differ.
  const tag = (require("node:v8") as typeof V8).cachedDataVersionTag();
  const key = ["code", file, status.size, status.mtimeMs, compilerIdentity(), tag].join(" ");
  const entry = cache.get(key);
  const source = `(function (exports, require, module, __filename, __dirname) {${fs.readFileSync(file, "utf8")}\n})`;
  const script = new vm.Script(source, { filename: file, cachedData: entry?.subarray(WARMTH_BYTES) });
  scripts.set(key, { script, warmth: entry && !script.cachedDataRejected ? entry.readUInt32LE() : 0 });

  const inner = (name: string): unknown => {
    const found = require.resolve(name);
    return path.isAbsolute(found) ? requireCached(found, cache) : require(name);
  };
  const module = { id: file, filename: file, exports: {}, loaded: false, children: [] };
  const run = script.runInThisContext() as (...parameters: unknown[]) => void;
  run.call(module.exports, module.exports, Object.assign(inner, require), module, file, path.dirname(file));
  require.cache[file] = Object.assign(module, { loaded: true }) as unknown as NodeJS.Module;
  return module.exports;
}

/**
 * V8 compiles a function when it is first called, and caches only those. So the cache is made after a build, and again
 * after one that is far larger, which has probably been through more of the compiler.
 */
function saveCode(cache: Cache, warmth: number): void {
  for (const [key, known] of scripts) {
    if (warmth <= 4 * known.warmth) continue;
    const entry = Buffer.concat([Buffer.alloc(WARMTH_BYTES), known.script.createCachedData()]);
    entry.writeUInt32LE((known.warmth = warmth));
    cache.set(key, entry);
  }
}
