/** `nkc build`: a module and its source map for each input. */
import path from "node:path";
import type { Built } from "../../builder/builder.ts";
import { asUrlPath, mapSources, realPath, withMapComment } from "../../host/paths.ts";
import type { BuildOptions } from "../../../options.ts";
import type { Input } from "../../host/inputs.ts";
import { runOnce, type Job } from "../job.ts";
import type { Status } from "../status.ts";
import { watch } from "./watch.ts";

interface BuildFlags extends BuildOptions {
  readonly outDir: string;
  readonly format: "ts" | "js";
  readonly watch?: boolean;
  readonly check?: boolean;
  readonly denyWarnings?: boolean;
  readonly cache?: boolean | string;
}

export function build(paths: readonly string[], flags: BuildFlags): Status | Promise<Status> {
  const target = (input: Input, extension: string = flags.format): string =>
    path.resolve(flags.outDir, input.inner.replace(/nk$/i, extension));
  const runtime = (extension: string): string => path.resolve(flags.outDir, `nkc-runtime.${extension}`);
  const withDeclarations = flags.format === "js";
  const job: Job = {
    paths,
    options: flags,
    denyWarnings: flags.denyWarnings,
    cache: flags.check ? false : flags.cache,
    targetsOf: (input) => [target(input), `${target(input)}.map`, ...(withDeclarations ? [target(input, "d.ts")] : [])],
    textsOf: (input, result) => [
      ...moduleAndMap(result, input.path, target(input)),
      ...(withDeclarations ? [result.declarations] : []),
    ],
    runtime: {
      imported: runtime("js"),
      filesOf: ({ code, declarations }) => [
        [runtime(flags.format), code],
        ...(withDeclarations ? [[runtime("d.ts"), declarations] as const] : []),
      ],
    },
  };
  return flags.watch ? watch(job) : runOnce(job, flags.check ? "compare" : "write");
}

/** Links the two, and makes the map's sources start from the module's folder. */
function moduleAndMap(result: Built, source: string, module: string): [string, string] {
  const [from, to] = [path.dirname(realPath(module)), path.dirname(realPath(source))];
  const file = path.basename(module);
  const map = mapSources(result.map, (name) => asUrlPath(path.relative(from, path.resolve(to, name))));
  return [
    withMapComment(result.code, `${encodeURIComponent(file).replaceAll("'", "%27")}.map`),
    `${JSON.stringify({ ...map, file, x_generator: "nkc" })}\n`,
  ];
}
