/** `nkc types`: the declarations that let TypeScript import a .nk file. */
import { typesPath } from "../host/types-file.ts";
import { runOnce, type Job } from "./job.ts";
import type { Status } from "./status.ts";
import { watch } from "./watch.ts";

interface TypesFlags {
  readonly outDir?: string;
  readonly watch?: boolean;
  readonly cache?: boolean | string;
}

export function types(paths: readonly string[], flags: TypesFlags): Status | Promise<Status> {
  const job: Job = {
    paths,
    options: { format: "js" },
    cache: flags.cache,
    targetsOf: (input) => [typesPath(input.path, process.cwd(), flags.outDir)],
    textsOf: (_, result) => [result.declarations],
  };
  return flags.watch ? watch(job) : runOnce(job, "write");
}
