/**
 * Writes IR. Every stage that makes statements does so here, so each operation is folded by `rules.ts` as it is made.
 *
 *     const build = new Builder({ span }, definitions);
 *     const last = build.compute("subtract", end, 1);
 *     build.branch(build.compute("less", start, end), () => build.set(total, last));
 *     return build.statements;
 */
import type { Span } from "../../grammar/source.ts";
import type { Compute, Definitions } from "./definitions.ts";
import {
  FALSE,
  int,
  isVector,
  laneWise,
  literalLike,
  sameOperand,
  TRUE,
  typeOf,
  valueLike,
  type Access,
  type Body,
  type Evidence,
  type IrType,
  type Label,
  type Operand,
  type Statement,
  type StatementOf,
  type Typed,
  type Value,
  type Variable,
} from "./ir.ts";
import { fitTo, resultTypeOf, type PrimitiveName, type Term } from "./primitives.ts";
import { applyRules } from "./rules.ts";

/** What new statements come from. A statement will do, and hands on its span and its `@fast`. */
export interface Origin {
  readonly span: Span;
  readonly fast?: boolean;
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

export class Builder<Cursor extends Origin = Origin> {
  cursor: Cursor;
  /** What the rules may look through. It gains every operation that is appended. */
  readonly definitions: Definitions;
  scope: Scope = { statements: [], ended: false, spliced: false };
  private exited?: Set<Label>;

  constructor(cursor: Cursor, definitions: Definitions = new Map()) {
    this.cursor = cursor;
    this.definitions = definitions;
  }

  /** The list that is being written. */
  get statements(): Body {
    return this.scope.statements;
  }

  /** Runs `action` with another origin for what it writes. */
  at<Result>(cursor: Cursor, action: () => Result): Result {
    const saved = this.cursor;
    this.cursor = cursor;
    const result = action();
    this.cursor = saved;
    return result;
  }

  /** Adds a finished statement as it is. All that the builder writes passes through here. */
  append(statement: Statement): void {
    if (this.scope.ended) return;
    this.scope.statements.push(statement);
    if (statement.kind === "compute") this.definitions.set(statement.result, statement);
    if (statement.kind === "exit") this.scope.ended = true;
  }

  appendAll(body: Body): void {
    for (const statement of body) this.append(statement);
  }

  emit(statement: WithoutSpan<Statement>): void {
    this.append({ ...statement, span: this.cursor.span });
  }

  /** One operation, or something simpler with the same value. Only `convert` and `wrap` need to be told their type. */
  apply(operation: PrimitiveName, operands: readonly Operand[], type = resultTypeOf(operation, operands)): Operand {
    return this.applyAs(operation, operands, laneWise(type, operands));
  }

  /** Like `apply`, for a primitive whose result has other lanes than its operands. */
  applyAs(operation: PrimitiveName, operands: readonly Operand[], typed: Typed): Operand {
    const { span, fast = false } = this.cursor;
    const { type } = typed;
    const simpler = applyRules({
      operation,
      operands,
      type,
      result: typed,
      fast,
      definitions: this.definitions,
      make: (name, parts, partType = type) => this.apply(name, parts, partType),
    });
    if (simpler) return simpler;
    const result = valueLike(typed);
    this.append({ kind: "compute", span, result, operation, operands, ...(fast && { fast }) });
    return result;
  }

  /** Like `apply`, where a number stands for a literal of the type of the last operand that has one. */
  compute(operation: PrimitiveName, ...terms: Term[]): Operand {
    const typed = terms.findLast((term) => typeof term !== "number") ?? { type: "i32" };
    const operands = terms.map((term) =>
      typeof term === "number" ? literalLike(typed, fitTo(typed.type, term)) : term,
    );
    return this.apply(operation, operands);
  }

  convert(type: IrType, operand: Operand): Operand {
    return this.apply("convert", [operand], type);
  }

  /** The same operation as `model`, on other operands. */
  repeat(model: Compute, operands: readonly Operand[]): Operand {
    return this.apply(model.operation, operands, model.result.type);
  }

  splat(scalar: Operand, lanes: number): Operand {
    return this.applyAs("splat", [scalar], { type: scalar.type, lanes });
  }

  vector(scalars: readonly Operand[]): Operand {
    if (scalars.every((scalar) => sameOperand(scalar, scalars[0]))) return this.splat(scalars[0], scalars.length);
    return this.applyAs("vector", scalars, { type: scalars[0].type, lanes: scalars.length });
  }

  /** A scalar stands for itself in every lane. */
  lane(vector: Operand, lane: number): Operand {
    return isVector(vector) ? this.applyAs("lane", [vector, int(lane)], { type: vector.type }) : vector;
  }

  /** The lanes of `vectors` that `picks` names, counted through them all. `like` may ask for another width of lane. */
  shuffle(vectors: readonly Operand[], picks: readonly number[], like: Typed = vectors[0]): Operand {
    const [first] = vectors;
    const keepsFirst = picks.length === first.lanes && picks.every((pick, lane) => pick === lane);
    if (keepsFirst && like.bits === first.bits && like.type === first.type) return first;
    return this.applyAs("shuffle", [...vectors, ...picks.map(int)], {
      type: like.type,
      bits: like.bits,
      lanes: picks.length,
    });
  }

  anyLane(mask: Operand): Operand {
    return this.applyAs("any", [mask], { type: "bool" });
  }

  all(conditions: readonly Operand[]): Operand {
    return conditions.reduce((both, condition) => this.compute("and", both, condition), TRUE);
  }

  any(conditions: readonly Operand[]): Operand {
    return conditions.reduce((either, condition) => this.compute("or", either, condition), FALSE);
  }

  /** Whether `0 <= index < extent`, in one comparison. The extent is not negative. */
  isBelow(index: Operand, extent: Operand): Operand {
    return this.compute("less", this.convert("u32", index), this.convert("u32", extent));
  }

  /** Whether the loop has no iteration. */
  isEmpty({ start, end, step }: StatementOf<"for">): Operand {
    return this.compute(step > 0 ? "lessOrEqual" : "greaterOrEqual", end, start);
  }

  check(condition: Operand, reason: StatementOf<"check">["reason"], message: string, evidence?: Evidence): void {
    if (!sameOperand(condition, TRUE)) this.emit({ kind: "check", condition, reason, message, evidence });
  }

  declare(initial: Operand, name?: string): Variable {
    const variable = { ...typeOf(initial), name };
    this.emit({ kind: "declare", variable, initial });
    return variable;
  }

  get(variable: Variable): Value {
    const result = valueLike(variable, variable.name);
    this.emit({ kind: "get", result, variable });
    return result;
  }

  set(variable: Variable, value: Operand): void {
    this.emit({ kind: "set", variable, value });
  }

  load(access: Access, type: IrType | Typed): Value {
    const result = valueLike(typeof type === "string" ? { type } : type);
    this.emit({ kind: "load", result, access });
    return result;
  }

  store(access: Access, value: Operand): void {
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

  /** An `if`, or just the side that a literal condition picks. */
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
    if (!this.scope.ended) (this.exited ??= new Set()).add(label);
    this.emit({ kind: "exit", label });
  }

  /** A labelled block, or just its statements if `action` never calls `exit` with the label. */
  block(label: Label, action: () => void): void {
    const scope = this.detached(action);
    if (this.exited?.has(label)) this.emit({ kind: "block", label, body: scope.statements });
    else this.splice(scope);
  }
}

/** Defines `result` as another operand. The next `simplify` puts that operand in its place. */
export function copy(span: Span, result: Value, operand: Operand): Compute {
  const always = literalLike(laneWise("bool", [result]), 1);
  return { kind: "compute", span, result, operation: "select", operands: [always, operand, operand] };
}

export function ifThen(span: Span, condition: Operand, then: Body): StatementOf<"if"> {
  return { kind: "if", span, condition, then, otherwise: [] };
}

/** Gives a value that a pass made up a name for the output. */
export function named(operand: Operand, name: string | undefined): Operand {
  if (operand.kind === "value") operand.name ??= name;
  return operand;
}
