/** Reads the JSON arguments of `run` and `bench` from the command line, or from the files that it names. */
import fs from "node:fs";
import { ArgumentError, fromJson, shapeOf } from "../arguments/from-json.ts";
import { parseJson } from "../arguments/parse-json.ts";
import { spellSignature, type Parameter, type Signature } from "../arguments/signature.ts";
import { harmless } from "../../diagnostics/frame.ts";
import { counted } from "../../diagnostics/problem.ts";
import { toDiagnostics } from "../../diagnostics/publish.ts";
import { decodeText, problemInText } from "../host/decode.ts";
import { reasonOf } from "../host/file-diagnostic.ts";
import { spellType } from "../../typed/spell.ts";
import { CommandError, Status } from "./status.ts";
import { printDiagnostics } from "./terminal.ts";

/** `absent` supplies each argument that is left out or written `_`. */
export function readArguments(
  signature: Signature,
  texts: readonly string[],
  absent: (parameter: Parameter) => unknown,
): unknown[] {
  const { name, parameters } = signature;
  if (texts.length > parameters.length) {
    const message = `\`${name}\` takes ${counted(parameters.length, "argument")}, but was given ${texts.length}`;
    throw new CommandError(Status.wrongUsage, message, `quote each one for the shell: ${spellSignature(signature)}`);
  }
  return parameters.map((parameter, i) => {
    if (i >= texts.length || texts[i] === "_") return absent(parameter);
    try {
      return fromJson(parameter.type, parseArgument(parameter, texts[i]), parameter.name);
    } catch (failure) {
      throw failure instanceof ArgumentError ? wrongArgument(parameter, failure.message) : failure;
    }
  });
}

export function wrongArgument({ name, type }: Parameter, message: string): CommandError {
  const hint = `\`${name}\` is ${spellType(type)}, written as ${shapeOf(type)}`;
  return new CommandError(Status.badInput, harmless(message), hint);
}

function parseArgument({ name }: Parameter, text: string): unknown {
  const file = text.startsWith("@") ? text.slice(1) : undefined;
  const json = file === undefined ? text : readJsonFile(file, name);
  try {
    return parseJson(json);
  } catch (failure) {
    const what = file === undefined ? `\`${name}\`` : `${file}, given for \`${name}\`,`;
    throw new ArgumentError(`${what} is not JSON: ${(failure as Error).message}`);
  }
}

function readJsonFile(path: string, parameter: string): string {
  const text = readFileOrPipe(path, parameter);
  const problem = problemInText({ path, name: path, text, library: false });
  if (!problem) return text;
  printDiagnostics(toDiagnostics([problem]));
  throw new CommandError(Status.badInput);
}

function readFileOrPipe(path: string, parameter: string): string {
  try {
    return decodeText(fs.readFileSync(path));
  } catch (failure) {
    const message = `\`@${path}\`, given for \`${parameter}\`, cannot be read: ${reasonOf(failure)}`;
    throw new CommandError(Status.badInput, message);
  }
}
