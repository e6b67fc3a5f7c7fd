/** Emits the IR of one function, folding what is already known. One builder serves one attempt at it. */
import type { Span } from "../../grammar/source.ts";
import { specializeErrors } from "../diagnostics/catalogue/specialize.ts";
import { ProblemError } from "../diagnostics/problem.ts";
import {
  FALSE,
  isLoop,
  newValue,
  sameOperand,
  TRUE,
  ZERO,
  type Access,
  type IrBuffer,
  type IrType,
  type Label,
  type LoopHints,
  type Operand,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../ir/ir.ts";
import { primitives, resultTypeOf, type PrimitiveName } from "../ir/primitives.ts";
import { resultsOf } from "../ir/walk.ts";
import type { Note, ReportKind } from "../report.ts";
import type { SharedLimits } from "../target/shared.ts";
import { widened, type ScalarName } from "../typed/types.ts";
import { fold } from "./fold.ts";
import type { Site, StoreReason } from "./sites.ts";
import { Timeline } from "./sequences/timeline.ts";

/** The node being specialized, and the attributes in force there. */
export interface Cursor {
  /** In the user's code. */
  readonly span: Span;
  /** The site of the call that is being inlined. */
  readonly call: Site;
  readonly node: object;
  /** The local that is being declared, which a buffer stored on the way is named after. */
  readonly declaring?: string;
  readonly fast: boolean;
  readonly unroll: boolean;
  /** How many calls are being inlined. */
  readonly depth: number;
}

/** What a function shares with those that it outlines. */
export interface Mode {
  readonly exactF32: boolean;
  /** Keeps even large fixed arrays in locals, so that a derivative sees straight-line code. */
  readonly wide: boolean;
  readonly limits: SharedLimits;
}

/** A list of statements under construction. */
export interface Scope {
  readonly statements: Statement[];
  readonly outer?: Scope;
  /** Control never reaches its end, so whatever else is emitted here is dropped. */
  ended: boolean;
  /** Its statements have joined those of `outer`. */
  spliced: boolean;
}

type WithoutSpan<Each> = Each extends unknown ? Omit<Each, "span"> : never;

const SIZE_LIMIT = 400_000;

export class Builder {
  readonly mode: Mode;
  readonly timeline = new Timeline();
  readonly notes: Omit<Note, "function">[] = [];
  /** The values whose names are only suggestions. */
  readonly suggested = new Set<Operand>();
  /** How many `allocate` statements each buffer has. */
  readonly allocations = new Map<IrBuffer, number>();
  cursor: Cursor;
  scope: Scope = { statements: [], ended: false, spliced: false };
  /** Statements emitted and calls inlined. */
  size = 0;
  /** Arithmetic emitted, a loop counting as a great deal. */
  work = 0;
  /** This attempt has learned something that makes its IR unusable. */
  mustRetry = false;
  private readonly exited = new Set<Label>();

  constructor(mode: Mode, cursor: Cursor) {
    this.mode = mode;
    this.cursor = cursor;
  }

  typeOf(name: ScalarName): IrType {
    return name === "f32" && !this.mode.exactF32 ? "f64" : widened(name);
  }

  get site(): Site {
    return this.cursor.call.child(this.cursor.node);
  }

  at<Result>(cursor: Cursor, action: () => Result): Result {
    const saved = this.cursor;
    this.cursor = cursor;
    const result = action();
    this.cursor = saved;
    return result;
  }

  /** Runs `action` with the cursor on a node of the function being inlined. */
  on<Result>(node: { readonly span: Span }, action: () => Result): Result {
    return this.at({ ...this.cursor, node, span: node.span.file.library ? this.cursor.span : node.span }, action);
  }

  note(kind: ReportKind, message: string): void {
    this.notes.push({ kind, span: this.cursor.span, message });
  }

  suggest(value: Value, name: string): void {
    value.name = name;
    this.suggested.add(value);
  }

  storeNextTime(site: Site, reason: StoreReason): void {
    site.store = reason;
    this.mustRetry = true;
  }

  grow(): void {
    if (++this.size > SIZE_LIMIT) {
      throw new ProblemError({ entry: specializeErrors.tooMuchCode, span: this.cursor.span });
    }
  }

  emit(statement: WithoutSpan<Statement>): void {
    this.append({ ...statement, span: this.cursor.span });
  }

  append(statement: Statement): void {
    this.grow();
    if (this.scope.ended) return;
    this.scope.statements.push(statement);
    for (const value of resultsOf(statement)) this.timeline.create(value);
    if (statement.kind === "compute") this.timeline.definitions.set(statement.result, statement);
    if (statement.kind === "compute" && statement.operation !== "convert") {
      this.work += primitives[statement.operation].inexact ? 20 : 1;
    }
    if (isLoop(statement) || statement.kind === "call") this.work += 100;
    if (statement.kind === "exit") this.scope.ended = true;
  }

  compute(operation: PrimitiveName, operands: readonly Operand[], type = resultTypeOf(operation, operands)): Operand {
    const known = fold(operation, operands, type, this.timeline.definitions);
    if (known) return known;
    const result = newValue(type);
    this.emit({ kind: "compute", result, operation, operands, ...(this.cursor.fast && { fast: true }) });
    return result;
  }

  all(conditions: readonly Operand[]): Operand {
    return conditions.reduce((both, condition) => this.compute("and", [both, condition]), TRUE);
  }

  any(conditions: readonly Operand[]): Operand {
    return conditions.reduce((either, condition) => this.compute("or", [either, condition]), FALSE);
  }

  check(condition: Operand, reason: StatementOf<"check">["reason"], message: string): void {
    if (!sameOperand(condition, TRUE)) this.emit({ kind: "check", condition, reason, message });
  }

  declare(initial: Operand, name?: string): Variable {
    const variable = { type: initial.type, name };
    this.timeline.create(variable);
    this.emit({ kind: "declare", variable, initial });
    return variable;
  }

  get(variable: Variable): Operand {
    const result = newValue(variable.type);
    this.timeline.read(variable, result);
    this.emit({ kind: "get", result, variable });
    return result;
  }

  set(variable: Variable, value: Operand): void {
    this.timeline.write(variable);
    this.emit({ kind: "set", variable, value });
  }

  load(access: Access): Operand {
    const result = newValue(this.typeOf(access.buffer.scalar));
    this.timeline.read(access.buffer, result, access);
    this.emit({ kind: "load", result, access });
    return result;
  }

  store(access: Access, value: Operand): void {
    this.timeline.write(access.buffer, access);
    this.emit({ kind: "store", access, value });
  }

  /** Builds statements apart from the current list, for the caller to place. */
  detached(action: () => void): Scope {
    const scope = { statements: [], outer: this.scope, ended: false, spliced: false };
    this.inside(scope, action);
    return scope;
  }

  inside<Result>(scope: Scope, action: () => Result): Result {
    const saved = this.scope;
    this.scope = scope;
    const result = action();
    this.scope = saved;
    return result;
  }

  /** Puts a detached scope's statements in the current list. */
  splice(scope: Scope): void {
    if (!this.scope.ended) for (const statement of scope.statements) this.scope.statements.push(statement);
    this.scope.ended ||= scope.ended;
    scope.spliced = true;
  }

  /** Whether the values that were defined in `scope` can be used here. */
  sees(scope: Scope): boolean {
    while (scope.spliced) scope = scope.outer!;
    let open: Scope | undefined = this.scope;
    while (open && open !== scope) open = open.outer;
    return open !== undefined;
  }

  branch(condition: Operand, then: () => void, otherwise: () => void = () => {}): void {
    if (condition.kind === "literal") return condition.value ? then() : otherwise();
    this.place(condition, [this.detached(then), this.detached(otherwise)]);
  }

  /** Runs one of `scopes`: an `if` when the selector is a `bool`, and else a `switch`. */
  place(selector: Operand, scopes: readonly Scope[]): void {
    const cases = scopes.map((scope) => scope.statements);
    if (selector.type === "bool") this.emit({ kind: "if", condition: selector, then: cases[0], otherwise: cases[1] });
    else this.emit({ kind: "switch", index: selector, cases });
    this.scope.ended ||= scopes.every((scope) => scope.ended);
  }

  exit(label: Label): void {
    if (!this.scope.ended) this.exited.add(label);
    this.emit({ kind: "exit", label });
  }

  /** A labelled block, or just its statements if nothing exits it. */
  block(label: Label, action: () => void): void {
    const scope = this.detached(action);
    if (this.exited.has(label)) this.emit({ kind: "block", label, body: scope.statements });
    else this.splice(scope);
  }

  loop(label: Label, action: () => void): void {
    const body = this.detached(() => this.timeline.inLoop(undefined, action)).statements;
    this.emit({ kind: "loop", label, body, hints: this.hints });
  }

  count(start: Operand, end: Operand, action: (index: Value) => void, label: Label = { name: "each" }): void {
    const index = newValue("i32");
    const body = this.detached(() => this.timeline.inLoop(index, () => action(index))).statements;
    this.emit({ kind: "for", label, index, start, end, step: 1, body, hints: this.hints });
  }

  private get hints(): LoopHints {
    return this.cursor.unroll ? { unroll: true } : {};
  }

  /** One loop for each extent, x innermost. `label` is the outermost one's. */
  countAll(
    extents: readonly Operand[],
    action: (indices: readonly Operand[]) => void,
    label?: Label,
    isGrid = extents.length > 1,
  ): void {
    if (extents.length === 0) return action([]);
    const inner = (index: Value): void => {
      if (isGrid) this.suggest(index, "xyz"[extents.length - 1]);
      this.countAll(extents.slice(0, -1), (rest) => action([...rest, index]), undefined, isGrid);
    };
    this.count(ZERO, extents[extents.length - 1], inner, label);
  }
}
