/** What the boundary of an export offers to the back ends that write its body. */
import type { Span } from "../../grammar/source.ts";
import type { IrBuffer, IrExport, IrFunction, Value } from "../ir/ir.ts";
import type { ModuleBuilder } from "./module.ts";
import type { Scope } from "./names.ts";
import type { Code, Expression, Identifier } from "./tree/nodes.ts";

/** The body runs once all arguments are checked and read, and overlapped inputs are copied. */
export interface Frame {
  readonly module: ModuleBuilder;
  readonly scope: Scope;
  readonly exported: IrExport;
  readonly fn: IrFunction;
  /**
   * The identifier that holds one of `fn.parameters`: a `boolean` for a `bool`, and otherwise a `number` that fits its
   * type. Asking is what makes the boundary read it, so ask only for what the code will mention.
   */
  value(parameter: Value): Identifier;
  /**
   * The identifier of the typed array for one of `fn.bufferParameters`; an absent optional's is empty. It may be longer
   * than its extents say. It shares memory with a mutable one only as the very same view, where `fn.inPlace` allows.
   */
  buffer(parameter: IrBuffer): Identifier;
  /** An expression that gives the typed array for one of `fn.bufferResults`: `out` if its size is right, or a new one. */
  allocation(result: IrBuffer, extents: readonly Expression[], stride: number, span: Span): Expression;
  /**
   * Writes the `mut` parameters back and returns. It may be used on any number of paths. `results` pairs with
   * `fn.results`, each an expression that reads only locals, or undefined for a part of a `mut` parameter that keeps
   * its value; `bufferResults` pairs with `fn.bufferResults`.
   */
  finish(results: readonly (Expression | undefined)[], bufferResults: readonly Expression[], span?: Span): Code;
  /** `[a, b, c][index]` read straight from the argument, if these parameters are the elements of one array in it. */
  indexed(options: readonly Value[]): ((index: Expression) => Expression) | undefined;
}

/** Every path through the code that it gives must end in `finish`, or throw. */
export type BodyWriter = (frame: Frame) => Code;
