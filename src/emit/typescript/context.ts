/** What is known while one function is translated, and how its operands and buffers read. */
import type { Span } from "../../../grammar/source.ts";
import type { IrBuffer, Operand, Value, Variable } from "../../ir/ir.ts";
import { tableArray } from "../arrays.ts";
import type { Frame } from "../frame.ts";
import type { Scope } from "../names.ts";
import type { Code, Expression, Identifier } from "../tree/nodes.ts";
import type { Plan } from "./inlining.ts";
import type { LoweredOf, Target } from "./lower/lowered.ts";
import { narrowedBy, not, referenceTo, translateLiteral, type Reference, type Translated } from "./translated.ts";

/** What differs between the body of an export and that of a function which only the module calls. */
export interface Host extends Pick<Frame, "module" | "scope" | "value" | "buffer" | "allocation" | "indexed"> {
  finish(results: readonly (Translated | undefined)[], bufferResults: readonly Identifier[], span: Span): Code;
  readonly linker: Linker;
}

/** How the functions of a module reach one another. */
export interface Linker {
  callee(name: string): Identifier;
  /** The array through which a call gives more than one result. */
  resultCells(): Identifier;
}

/** What is known all through one function. */
export interface Context {
  readonly host: Host;
  readonly plan: Plan;
  /** Values that need their type written out in a loop. */
  readonly annotated: ReadonlySet<Operand>;
  /** What each value is used for, where that would make a good name for it. */
  readonly purposes: ReadonlyMap<Operand, string>;
  readonly bufferResults: readonly IrBuffer[];
  readonly usedBuffers: ReadonlySet<IrBuffer>;
  readonly values: Map<Value | Variable, Translated>;
  /** The function's own buffers. One that is here before it is made has been declared ahead, with `let`. */
  readonly buffers: Map<IrBuffer, Identifier>;
  readonly definitions: Map<Operand, LoweredOf<"compute">>;
  readonly labels: Map<Target, Identifier>;
  /** The source lines that a comment has quoted. */
  readonly quoted: Set<string>;
}

/** What is known at one point of a list. */
export interface Point {
  readonly scope: Scope;
  readonly inLoop: boolean;
  /** What TypeScript has narrowed to a literal type. */
  narrowed: ReadonlySet<Reference | undefined>;
  /** The last few indices that have passed a check, each with the extent that it is below. */
  checked: readonly (readonly [index: Operand, extent: number])[];
}

export function valueOf({ plan, values, host }: Context, operand: Operand, { narrowed }: Point): Translated {
  const value = plan.resolve(operand);
  if (value.kind === "literal") return translateLiteral(value);
  const known = values.get(value) ?? { node: host.value(value) };
  // Through a conversion, an integer's other forms are no longer the same number.
  const translated = value === operand ? known : { ...known, loose: undefined, fitting: undefined };
  const isNarrowed = narrowed.size > 0 && narrowed.has(referenceTo(known.node));
  return isNarrowed ? { ...translated, literalType: true } : translated;
}

export function nodeOf(context: Context, operand: Operand, point: Point): Expression {
  return valueOf(context, operand, point).node;
}

export function testOf(context: Context, { condition, negated }: LoweredOf<"if">, point: Point): Translated {
  const test = valueOf(context, condition, point);
  return negated ? not(test) : test;
}

export function arrayOf({ host, buffers }: Context, buffer: IrBuffer): Identifier {
  if (buffer.data) return tableArray(host.module, buffer.name, buffer.scalar, buffer.data);
  return buffers.get(buffer) ?? host.buffer(buffer);
}

/** All that is narrowed once the test has had this outcome. */
export function narrowedAfter(test: Translated, outcome: boolean, { narrowed }: Point): Point["narrowed"] {
  const more = narrowedBy(test, outcome);
  return more.length === 0 ? narrowed : new Set([...narrowed, ...more]);
}

/** The start of a nested block. */
export function inner(point: Point, narrowed = point.narrowed): Point {
  return { ...point, scope: point.scope.inner(), narrowed };
}
