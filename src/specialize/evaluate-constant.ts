/** Compile-time evaluation: an expression is specialized like any other, and its IR is then interpreted. */
import type { Straighten } from "../derive/callees.ts";
import { specializeProblems } from "../diagnostics/catalogue/specialize.ts";
import { ProblemError, type Problem } from "../diagnostics/problem.ts";
import { CALL_DEPTH_LIMIT, Halt, interpret, type Outcome } from "../ir/interpret.ts";
import type { IrBuffer, Shape } from "../ir/ir.ts";
import { TARGETS } from "../target/targets.ts";
import { constantFrom, decode } from "../typed/layout/encoding.ts";
import { layoutOf } from "../typed/layout/layout.ts";
import type { Constant, ConstantBuffer, Expression } from "../typed/tree.ts";
import { withoutOptional, partsOf, type Type } from "../typed/types.ts";
import { buildFunction } from "./attempts.ts";
import { buildPending, newUnit } from "./evaluator.ts";
import { spawner } from "./spawner.ts";
import { publish, type Outputs } from "./calls/publish.ts";
import { elementType } from "./values/staged.ts";

const STEP_LIMIT = 30_000_000;

/** The value of an expression that mentions no local from outside. `f32` is rounded, so every style gets the same. */
export function evaluateConstant(expression: Expression, straighten: Straighten): Constant {
  const { type, span } = expression;
  const unit = newUnit(straighten);
  const mode = { exactF32: true, inlinesAll: true, limits: TARGETS.shared };
  const start = { name: "", span, mode, fast: false, unroll: false };
  const { fn, extra } = buildFunction(spawner(unit), start, (evaluator) => {
    const { builder } = evaluator;
    const value = evaluator.evaluate(expression, { locals: new Map(), leave: () => {} });
    const outputs: Outputs = { results: [], bufferResults: [] };
    const shape = publish(builder, outputs, value, type);
    const border = value.kind === "view" ? value.border : undefined;
    const fill = border?.fill && publish(builder, outputs, border.fill, elementType(type));
    return {
      signature: { parameters: [], extents: [], bufferParameters: [], ...outputs },
      extra: { value, shape, border, fill },
    };
  });
  if (extra.value.kind === "text") return extra.value.text;
  if (type.kind === "null") return null;
  buildPending(unit);
  try {
    const reader = new Reader(interpret(fn, unit.functions, STEP_LIMIT), fn.bufferResults);
    const value = reader.read(extra.shape, type);
    if (!extra.border) return value;
    const fill = extra.fill && reader.read(extra.fill, elementType(type));
    return { ...(value as ConstantBuffer), border: { mode: extra.border.mode, fill } };
  } catch (failure) {
    throw failure instanceof Halt ? new ProblemError(problemFromHalt(failure, expression)) : failure;
  }
}

function problemFromHalt({ reason, statement, message }: Halt, { span }: Expression): Problem {
  const related = [{ span: statement.span, message: reason === "check" ? "it failed here" : "it had got here" }];
  if (reason === "check") return { entry: specializeProblems.constantFails, span, details: { message }, related };
  const limit = reason === "steps" ? `${STEP_LIMIT.toLocaleString("en-US")} steps` : `${CALL_DEPTH_LIMIT} nested calls`;
  return { entry: specializeProblems.constantTooLong, span, details: { limit }, related };
}

/** Reads data back out of what the interpreter gave. */
class Reader {
  private readonly results: readonly number[];
  private readonly contents: Map<IrBuffer, ArrayLike<number>>;

  constructor({ results, bufferResults }: Outcome, buffers: readonly IrBuffer[]) {
    this.results = results;
    this.contents = new Map(buffers.map((buffer, i) => [buffer, bufferResults[i]]));
  }

  read(shape: Shape<number>, type: Type): Constant {
    switch (shape.kind) {
      case "scalar":
        return constantFrom(type, () => this.results[shape.leaf]);
      case "tagged": {
        const tag = this.results[shape.tag];
        if (type.kind !== "enum") return tag ? this.read(shape.payloads[0], withoutOptional(type)) : null;
        return { variant: tag, fields: this.read(shape.payloads[tag], type.variants[tag]) as readonly Constant[] };
      }
      case "tuple":
        return type.kind === "array" || type.kind === "struct"
          ? partsOf(type).map((part, i) => this.read(shape.parts[i], part))
          : null;
      case "memory": {
        const element = elementType(type);
        const extents = type.kind === "array" ? [type.length] : shape.extents.map((leaf) => this.results[leaf]);
        const length = extents.reduce((product, extent) => product * extent);
        const next = decode(
          layoutOf(element),
          length,
          shape.storage.map((buffer) => this.contents.get(buffer)!),
        );
        const elements = Array.from({ length }, () => constantFrom(element, next));
        return type.kind === "array" ? elements : { extents, elements };
      }
    }
  }
}
