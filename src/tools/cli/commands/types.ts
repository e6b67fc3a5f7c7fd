/** `nkc types`: the declarations that let TypeScript import a .nk file. */
import path from "node:path";
import { runtimeFile } from "../../host/shared-runtime.ts";
import { typesPath } from "../../host/types-file.ts";
import { runOnce, type Job } from "../job.ts";
import type { Status } from "../status.ts";
import { watch } from "./watch.ts";

interface TypesFlags {
  readonly outDir?: string;
  readonly runtime?: "inline" | "shared";
  readonly watch?: boolean;
  readonly cache?: boolean | string;
}

export function types(paths: readonly string[], flags: TypesFlags): Status | Promise<Status> {
  const runtimeTypes = typesPath(runtimeFile(process.cwd()), process.cwd(), flags.outDir);
  const job: Job = {
    paths,
    options: { format: "js", runtime: flags.runtime },
    cache: flags.cache,
    targetsOf: (input) => [typesPath(input.path, process.cwd(), flags.outDir)],
    textsOf: (_, result) => [result.declarations],
    runtime: {
      imported: runtimeFile(path.dirname(runtimeTypes)),
      filesOf: ({ declarations }) => [[runtimeTypes, declarations]],
    },
  };
  return flags.watch ? watch(job) : runOnce(job, "write");
}
