/**
 * The checker: from source to the typed tree. It resolves names, types and overloads, instantiates templates for
 * each use, and reports every independent error. What is wrong gets the error type, about which nothing more is said.
 */
import { isOperatorName } from "../../grammar/queries.ts";
import type { SourceFile } from "../../grammar/source.ts";
import type { Problem } from "../diagnostics/problem.ts";
import type { Program } from "../typed/tree.ts";
import { builtInNames, describeBuiltin, describeBuiltins } from "./calls/callees.ts";
import { publishTemplateProblems } from "./calls/templates.ts";
import type { Checker, Host } from "./context.ts";
import { describeEntity } from "./describe.ts";
import { collectExports } from "./exports/exports.ts";
import { soundExports } from "./exports/sound-exports.ts";
import { withheldExports } from "./exports/withheld.ts";
import { checkArgument } from "./expressions/expressions.ts";
import { checkDeclarations } from "./modules/declarations.ts";
import { loadModules, type Modules } from "./modules/modules.ts";
import { checkCaptures } from "./statements/captures.ts";
import { checkBody } from "./statements/function-body.ts";
import { checkFunctionBody } from "./statements/statements.ts";
import { emptyIndex, type SymbolIndex } from "./symbols.ts";
import { addWarnings } from "./warnings/warnings.ts";

export interface Checked {
  /** Leaves out the exports that an error touches. */
  readonly program: Program;
  /** The paths of the imported files, but for the standard library. */
  readonly dependencies: readonly string[];
  readonly index: SymbolIndex;
}

export function check(file: SourceFile, host: Host, problems: Problem[]): Checked {
  const modules = loadModules(file, host, problems);
  const checker: Checker = {
    argument: checkArgument,
    body: checkFunctionBody,
    host,
    entry: file,
    problems,
    index: emptyIndex(),
    prelude: modules.prelude,
    written: new Map(),
    instances: new Map(),
    structs: new Map(),
    enums: new Map(),
    compileTimeLocals: new Map(),
    heldPlaces: new Map(),
    unstable: new Set(),
    copies: new Set(),
    origins: new Map(),
    aliases: new Map(),
    unstableInside: new Set(),
    open: new Set(),
    templateProblems: [],
    usedTemplates: [],
    wholeVariables: new Map(),
    standIns: new Map(),
    fieldSubjects: new Map(),
    passedOn: new Set([...modules.entry.passedOn.values()].flatMap(({ entities }) => entities)),
    templateInstances: 0,
  };
  for (const module of modules.all) if (!module.file.library) checkDeclarations(module, checker);
  const exports = collectExports(modules.entry, checker);
  // Checking a body may add instances, which the loop then reaches too.
  for (const state of checker.instances.values()) checkBody(state);
  checkCaptures(modules.all, checker);
  addWarnings(exports, checker);
  publishTemplateProblems(checker);
  indexGlobals(modules, checker);
  const program = {
    file,
    exports: soundExports(exports, modules.entry, checker),
    withheld: withheldExports(exports, modules.entry),
  };
  return { program, dependencies: modules.dependencies, index: checker.index };
}

function indexGlobals({ entry, imported }: Modules, checker: Checker): void {
  const { occurrences, globals } = checker.index;
  for (const { name, entity } of imported) {
    occurrences.set(name.span.start, { span: name.span, symbol: describeEntity(entity) });
  }
  for (const [name, [entity]] of entry.names) {
    if (!isOperatorName(name)) globals.push({ ...describeEntity(entity), name });
  }
  globals.push(...builtInNames(checker).map((name) => describeBuiltin(name, checker)));
  checker.index.overloadsOf = (name) => [
    ...(entry.names.get(name) ?? []).map(describeEntity),
    ...describeBuiltins(name, checker),
  ];
}
