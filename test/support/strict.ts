/** Type-checks emitted modules as the most demanding user's project would. */
import ts from "typescript";

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  lib: ["lib.es2022.d.ts"],
  types: [],
  noEmit: true,
};

/** TypeScript's own declarations, which take longer to parse and bind than most modules take to check. */
const libraries = new Map<string, ts.SourceFile | undefined>();

/** Each error with the line that it is on. Modules that import each other are given by their file names. */
export function strictErrors(
  modules: readonly string[] | Readonly<Record<string, string>>,
  moreOptions: ts.CompilerOptions = {},
): string[] {
  const texts = new Map(
    Object.entries(modules).map(([key, text]) => [Array.isArray(modules) ? `/module${key}.ts` : `/${key}`, text]),
  );
  const options = { ...OPTIONS, ...moreOptions };
  const program = ts.createProgram([...texts.keys()], options, hostFor(texts, options));
  return [...texts].flatMap(([name, text]) => {
    const file = program.getSourceFile(name)!;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => {
      const line = text.split("\n")[file.getLineAndCharacterOfPosition(error.start!).line].trim();
      return `${name}: TS${error.code} ${ts.flattenDiagnosticMessageText(error.messageText, " ")}\n${line}`;
    });
  });
}

function hostFor(texts: ReadonlyMap<string, string>, options: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(options);
  return {
    ...host,
    fileExists: (name) => texts.has(name) || host.fileExists(name),
    getSourceFile(name, version) {
      if (texts.has(name)) return ts.createSourceFile(name, texts.get(name)!, version);
      if (!libraries.has(name)) libraries.set(name, host.getSourceFile(name, version));
      return libraries.get(name);
    },
  };
}
