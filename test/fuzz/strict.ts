/** Type-checks emitted modules as the most demanding user's project would. */
import ts from "typescript";

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ES2022,
  lib: ["lib.es2022.d.ts"],
  types: [],
  noEmit: true,
};

/** Each error with the line that it is on. */
export function strictErrors(modules: readonly string[]): string[] {
  const texts = new Map(modules.map((text, k) => [`/module${k}.ts`, text]));
  const host = ts.createCompilerHost(OPTIONS);
  const { readFile } = host;
  host.readFile = (name) => texts.get(name) ?? readFile(name);
  const program = ts.createProgram([...texts.keys()], OPTIONS, host);
  return [...texts].flatMap(([name, text]) => {
    const file = program.getSourceFile(name)!;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => {
      const line = text.split("\n")[file.getLineAndCharacterOfPosition(error.start!).line].trim();
      return `${name}: TS${error.code} ${ts.flattenDiagnosticMessageText(error.messageText, " ")}\n${line}`;
    });
  });
}
