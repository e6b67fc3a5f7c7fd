/** The state of one run of the checker, and the scopes that names live in. */
import type { SourceFile, Span } from "../../grammar/source.ts";
import type * as Syntax from "../../grammar/syntax.ts";
import type { Problem } from "../diagnostics/problem.ts";
import type { Constant, Expression, Instance, Local, Statement } from "../typed/tree.ts";
import type { Enumeration, EnumType, StructType, Type } from "../typed/types.ts";
import type { LetBinding } from "./expressions/nodes.ts";
import type { SymbolIndex, SymbolInfo } from "./symbols.ts";

export interface Host {
  readonly readFile?: (path: string) => string | undefined;
  readonly resolve?: (specifier: string, importer: string) => string | undefined;
  /** Runs an expression that mentions no local from outside. Throws `ProblemError`. */
  readonly evaluateConstant: (expression: Expression) => Constant;
}

/** The entry points that the parts of the checker reach each other through, since the grammar is recursive. */
export interface Recursion {
  readonly argument: (node: Syntax.Expression, scope: Scope, hint?: Type) => Argument;
  readonly body: (node: Syntax.Block | Syntax.Expression, scope: Scope, span: Span) => Body;
}

export interface Checker extends Recursion {
  readonly host: Host;
  readonly entry: SourceFile;
  readonly problems: Problem[];
  readonly index: SymbolIndex;
  readonly prelude: Module;
  /** The files of `templates/builtins/` that have been needed. */
  readonly written: Map<string, Module>;
  readonly instances: Map<Instance, InstanceState>;
  readonly structs: Map<
    StructType,
    {
      readonly id: number;
      readonly entity: Entity<Syntax.StructDeclaration>;
      readonly defaults: readonly (Expression | undefined)[];
    }
  >;
  readonly enums: Map<Enumeration | EnumType, { readonly id: number; readonly declaration: Syntax.EnumDeclaration }>;
  /** The local `const`s that are made only of compile-time values, in order of declaration. */
  readonly compileTimeLocals: Map<Local, { readonly order: number; readonly value: Expression }>;
  /** For an argument that a call with `_` holds, the place that it was read from, should a `mut` parameter want it. */
  readonly heldPlaces: Map<Local, Expression>;
  /** Optionals that a lambda may set to null, and which therefore cannot be narrowed. */
  readonly unstable: Set<Subject>;
  /** Loop variables and parameters of lambdas, which a reader may take for references into a sequence. */
  readonly copies: Set<Local>;
  /** For a variable that starts as a copy of another, or of a part of one, where it came from. */
  readonly origins: Map<Local, Origin>;
  /** The place that each `mut` name stands for. */
  readonly aliases: Map<Local, Expression>;
  /** Variables with an optional inside that a lambda may set to null. No part of one can be narrowed. */
  readonly unstableInside: Set<Local>;
  /** Signatures and defaults that are being worked out, to find one that needs itself. */
  readonly open: Set<Entity | Syntax.Parameter>;
  /** These wait until every use of their template is known. */
  readonly templateProblems: { readonly problem: Problem; readonly template: Template }[];
  /** The template of each use that is noted, in order. */
  readonly usedTemplates: Template[];
  /** The `let`s that start as whole literals, and so may yet turn out to be floats. */
  readonly wholeVariables: Map<Local, { readonly variable: Syntax.Variable; readonly frame: Frame }>;
  /** For the node that stands for what comes before a `?.`, its value where that is not null. */
  readonly standIns: Map<Syntax.Expression, Expression>;
  readonly fieldSubjects: Map<Local, Map<string, FieldSubject>>;
  /** What the entry file exports from other files. */
  readonly passedOn: ReadonlySet<Entity>;
  templateInstances: number;
}

export interface Module {
  readonly file: SourceFile;
  /** Its own declarations, in source order. */
  readonly entities: Entity[];
  /** Own and imported. Only functions share a name. */
  readonly names: Map<string, Entity[]>;
  /** What `export { … } from` passes on, by the name that it is exported under. */
  readonly passedOn: Map<string, { readonly name: Syntax.Name; readonly entities: readonly Entity[] }>;
  /** Names whose import failed, which has been reported. */
  readonly brokenNames: Set<string>;
}

/** A top-level declaration, with what has been worked out about it. */
export interface Entity<Declaration extends Syntax.Declaration = Syntax.Declaration> {
  readonly declaration: Declaration;
  readonly module: Module;
  /** By generic and `const` arguments. `"resolving"` marks work under way, and so finds cycles. */
  readonly types: Map<string, { readonly type: Type; readonly template?: Template } | "resolving">;
  readonly instances: Map<string, InstanceState>;
  value?: Expression | "resolving";
  /** For a `const` that leaves a `mut` parameter open, the kernel that it amounts to. */
  kernel?: FunctionEntity;
  /** Its instances have been found to lead to ever new ones, so no more are made inside templates. */
  isEndless?: boolean;
}

export type FunctionEntity = Entity<Syntax.FunctionDeclaration>;

export interface InstanceState {
  readonly instance: { -readonly [Key in keyof Instance]: Instance[Key] };
  readonly entity: FunctionEntity;
  /** Holds its generic and `const` arguments. */
  readonly scope: Scope;
  /** False while the result has yet to be inferred from the body. */
  hasResult: boolean;
  /** `runnable` once all that it calls is known to be checked and sound too. */
  progress: "waiting" | "checking" | "checked" | "runnable";
}

/** One declaration being checked, for one set of generic arguments. */
export interface Unit {
  /** Its problems are not shown: it has a syntax error, or is only being tried. */
  readonly quiet: boolean;
  /** Nothing but the type of what is checked is wanted. */
  readonly trial?: boolean;
  readonly template?: Template;
  failed: boolean;
  /** It has failed for want of a null test, so `a.b != null` is taken to narrow. See `narrowing.ts`. */
  narrowsFields?: boolean;
  /** Counts reads of `const` parameters and generic sizes, to tell whether a condition depends on one. */
  templateReads: number;
}

/** A generic function, struct or alias, for one set of arguments. */
export interface Template {
  readonly describe: () => string;
  /** How many templates led to its first use. */
  readonly depth: number;
  /** `user` is the template that the use stands in, if any. */
  readonly uses: { readonly span: Span; readonly user?: Template }[];
}

/** Something with a name that narrowing can speak of. */
export type Subject = Local | Binding | Entity | FieldSubject;

/** The optionals that are known not to be null. */
export type Presence = ReadonlySet<Subject>;

/** A path of fields from a local, such as `ray.hit`. There is one object for each. */
export interface FieldSubject {
  readonly owner: Local;
  readonly path: readonly string[];
}

/** The body of one function or lambda, and what is known at the point being checked. */
export interface Frame {
  readonly unit: Unit;
  readonly isLambda: boolean;
  /** What a `return` must give. Without it, the result is inferred, and literals lean towards `hint`. */
  readonly result?: Type;
  readonly hint?: Type;
  readonly returns: { readonly kind: "return"; readonly span: Span; value?: Expression }[];
  /** The `mut` parameters that TypeScript passes in. */
  readonly boundary: Set<Local>;
  /** Its variables that start as whole literals, and have been found to be floats. */
  readonly floats: Set<Syntax.Variable>;
  present: Presence;
  reachable: boolean;
  /** For the innermost loop, what is known at each jump out of its body. */
  loop?: { readonly breaks: Presence[]; readonly continues: Presence[] };
}

export interface Scope {
  readonly checker: Checker;
  readonly module: Module;
  readonly frame: Frame;
  readonly names: Map<string, Binding>;
  readonly parent?: Scope;
  /** The offset where its names go out of sight. */
  readonly end: number;
}

export interface Origin {
  /** What was copied, or the sequence that a loop copies from. */
  readonly place: Expression;
  /** The `const` or `let`, if no other variable shares it. */
  readonly keyword?: Span;
}

/** How a variable was written, for advice on changing that. */
export interface Declared {
  /** Absent for a name in a pattern. */
  readonly variable?: Syntax.Variable;
  readonly keyword?: Span;
}

export type Binding = { readonly symbol: SymbolInfo; declared?: Declared } & (
  | {
      readonly kind: "value";
      /** A `constant`, or a read of a local. */
      readonly value: Expression;
      /** Is, or is computed from, a `const` parameter or a generic size. */
      readonly fromTemplate: boolean;
    }
  | { readonly kind: "type"; readonly type: Type }
);

export interface Body {
  readonly body: readonly Statement[];
  readonly result: Type;
}

/** Where an operator or a function is applied, and what to call it in a message. */
export interface UseSite {
  readonly name: string;
  readonly span: Span;
  readonly scope: Scope;
}

/** An expression as a call sees it. */
export type Argument = Expression | PendingFunction | { readonly kind: "hole"; readonly span: Span };

/** A lambda, a function's name or a call with `_`: it has no type until its place says what it is offered. */
export interface PendingFunction {
  readonly kind: "pending";
  readonly span: Span;
  /** One entry for each parameter that it needs, with the type if that is written somewhere. */
  readonly parameters: readonly (Type | undefined)[];
  /** What to evaluate once, where it stands. */
  readonly held: readonly LetBinding[];
  /** Gives a function that takes the first few of the offered parameters. */
  readonly make: (offer: Offer) => Expression;
}

export interface Offer {
  /** Absent where the place offers nothing. An entry is undefined where a generic type is not known yet. */
  readonly parameters?: readonly (Type | undefined)[];
  /** How many of the parameters are more than an index that is there for the taking. */
  readonly essential?: number;
  readonly result?: Type;
  readonly hint?: Type;
  /** The place is a top-level `const`, which may leave a `mut` parameter open. */
  readonly allowsMut?: boolean;
  /** Only the type is wanted, so nothing is reported. */
  readonly trial?: boolean;
}

export function newModule(file: SourceFile): Module {
  return { file, entities: [], names: new Map(), passedOn: new Map(), brokenNames: new Set() };
}

export function newEntity<Declaration extends Syntax.Declaration>(
  declaration: Declaration,
  module: Module,
): Entity<Declaration> {
  return { declaration, module, types: new Map(), instances: new Map() };
}

export function newFrame(unit: Unit, options: Partial<Frame> = {}): Frame {
  return {
    unit,
    isLambda: false,
    returns: [],
    boundary: new Set(),
    floats: new Set(),
    present: new Set(),
    reachable: true,
    ...options,
  };
}

/** The scope that a top-level declaration starts in. */
export function declarationScope(checker: Checker, entity: Entity, unit: Partial<Unit> = {}): Scope {
  const { damaged, span } = entity.declaration;
  const frame = newFrame({ quiet: damaged, failed: damaged, templateReads: 0, ...unit });
  return { checker, module: entity.module, frame, names: new Map(), end: span.end };
}

export function innerScope(parent: Scope, end: number, frame = parent.frame): Scope {
  return { checker: parent.checker, module: parent.module, frame, names: new Map(), parent, end };
}

/** The same names, in a unit of its own whose problems nobody sees. */
export function trialScope(scope: Scope): Scope {
  const unit = { ...scope.frame.unit, quiet: true, trial: true, failed: false };
  return innerScope(scope, scope.end, { ...scope.frame, unit });
}

/** Runs `work` with `key` marked as under way. */
export function whileOpen<Result>({ open }: Checker, key: Entity | Syntax.Parameter, work: () => Result): Result {
  open.add(key);
  const result = work();
  open.delete(key);
  return result;
}

/** The innermost binding of a name that passes `test`. */
export function findBinding(scope: Scope, name: string, test?: (binding: Binding) => boolean): Binding | undefined {
  for (let at: Scope | undefined = scope; at; at = at.parent) {
    const binding = at.names.get(name);
    if (binding && (!test || test(binding))) return binding;
  }
  return undefined;
}

export function bind(scope: Scope, binding: Binding): void {
  const { symbol } = binding;
  scope.names.set(symbol.name, binding);
  if (symbol.definition?.file !== scope.checker.entry) return;
  recordName(scope, symbol.definition, () => symbol);
  scope.checker.index.locals.set(symbol.definition.start, { end: scope.end, symbol });
}

export function recordName(scope: Scope, span: Span, describe: () => SymbolInfo): void {
  const { entry, index } = scope.checker;
  if (span.file === entry) index.occurrences.set(span.start, { span, symbol: describe() });
}

export function isKind<Kind extends Syntax.Declaration["kind"]>(
  entity: Entity,
  kind: Kind,
): entity is Entity<Extract<Syntax.Declaration, { kind: Kind }>> {
  return entity.declaration.kind === kind;
}

export function functionsNamed(module: Module, name: string): FunctionEntity[] {
  return (module.names.get(name) ?? []).flatMap((entity) =>
    isKind(entity, "function") ? entity : (entity.kernel ?? []),
  );
}
