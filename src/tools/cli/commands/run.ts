/** `nkc run`: calls one export with JSON arguments, and prints what it gave and wrote. */
import { typedArraysIn } from "../../arguments/copy.ts";
import type { Module } from "../../arguments/module.ts";
import { callOnce, type Outcome } from "../../arguments/race.ts";
import type { Signature } from "../../arguments/signature.ts";
import { printJson, toPlain } from "../../arguments/to-json.ts";
import { harmless } from "../../../diagnostics/frame.ts";
import type { CompilerFlags } from "../flags.ts";
import { importCode } from "../import-code.ts";
import { readArguments, wrongArgument } from "../read-arguments.ts";
import { CommandError, Status } from "../status.ts";
import { compileOrStop, findExport } from "../subject.ts";
import { printDiagnostics } from "../terminal.ts";

/** Past this, the text would exhaust the memory of the process. */
const MOST_PRINTED = 10_000_000;

export async function run(file: string, name: string, texts: readonly string[], flags: CompilerFlags): Promise<Status> {
  const compiled = compileOrStop(file, flags);
  const { code, diagnostics } = compiled;
  printDiagnostics(diagnostics);
  const signature = findExport(compiled, name, file);
  const args = readArguments(signature, texts, (parameter) => {
    if (parameter.hasDefault || parameter.type.kind === "optional") return undefined;
    throw wrongArgument(parameter, `\`${name}\` needs an argument for \`${parameter.name}\``);
  });
  const { module } = await importCode(code);
  const { result, mut } = callOrStop(module, signature, args);
  const count = typedArraysIn([result, mut]).reduce((total, array) => total + array.length, 0);
  if (count > MOST_PRINTED) {
    const message = `\`${name}\` gave ${count} numbers, and at most ${MOST_PRINTED} are printed`;
    throw new CommandError(Status.badInput, message, "call it from a program, or export a function that sums them up");
  }
  const written = signature.parameters
    .filter((parameter) => parameter.mut)
    .map(({ name, type }) => [name, toPlain(type, mut[name])]);
  console.log(printJson({ result: toPlain(signature.result, result), mut: Object.fromEntries(written) }));
  return Status.success;
}

function callOrStop(module: Module, signature: Signature, args: readonly unknown[]): Outcome {
  try {
    return callOnce(module, signature, args);
  } catch (failure) {
    throw new CommandError(Status.badInput, `\`${signature.name}\` threw ${harmless(String(failure))}`);
  }
}
