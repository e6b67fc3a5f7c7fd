#!/usr/bin/env node
/** The `nkc` command. */
import { tuneEngineFor } from "./engine.ts";
import { runCommand } from "./program.ts";

// `nkc inspect a.nk | head` closes the pipe early, which is no fault.
process.stdout.on("error", (failure: NodeJS.ErrnoException) => {
  if (failure.code !== "EPIPE") throw failure;
  process.exit();
});

tuneEngineFor(process.argv[2]);
process.exitCode = await runCommand(process.argv.slice(2));
