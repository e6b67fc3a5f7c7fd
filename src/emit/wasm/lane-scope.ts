/** Where each value lives while a loop runs in lanes. A uniform value, and lane 0 of a linear one, is a scalar local. */
import type { Label, Operand, Value, Variable } from "../../ir/ir.ts";
import type { Lanes } from "../../optimize/vectorize/lanes.ts";
import { spreadOf, stepOf } from "../../optimize/vectorize/spread.ts";
import { scalarOf, type Target } from "./target.ts";
import {
  build,
  constantPart,
  constantVector,
  laneOf,
  splat,
  type LaneWriter,
  type Vector,
  type VectorVariable,
} from "./vectors.ts";
import { int, op, scaled } from "./writer.ts";

export interface LaneScope extends LaneWriter {
  readonly target: Target;
  readonly lanes: Lanes;
  readonly vectors: Map<Value, Vector>;
  /** The step of each linear value whose step is known only at run time. */
  readonly steps: Map<Value, string>;
  readonly variables: Map<Variable, VectorVariable>;
  /** The lanes that are running. */
  readonly active: VectorVariable;
  /** The lanes that have left each divergent block or loop, and wait at its end. */
  readonly waiting: Map<Label, VectorVariable>;
  /** The label that hands the iterations in flight back to the scalar loop. */
  readonly giveUp: string;
}

export function vectorOf(scope: LaneScope, operand: Operand): Vector {
  if (operand.kind === "literal") return constantVector(scope, operand.type, operand.value);
  const spread = spreadOf(scope.lanes.spreads, operand);
  if (spread.kind === "varying") return scope.vectors.get(operand)!;
  const first = splat(scope, operand.type, scalarOf(scope.target, operand));
  if (spread.kind === "uniform") return first;
  return build(scope, operand.type, (lanes) => {
    const offsets = constantPart("i32", ...lanes.map((lane) => lane * (spread.step ?? 1)));
    const steps =
      spread.step === undefined ? op("i32x4.mul", offsets, op("i32x4.splat", stepText(scope, operand))) : offsets;
    return op("i32x4.add", first.parts[0], steps);
  });
}

export function scalarAt(scope: LaneScope, operand: Operand, lane: number): string {
  const { kind } = spreadOf(scope.lanes.spreads, operand);
  if (kind === "varying") return laneOf(vectorOf(scope, operand), lane);
  const first = scalarOf(scope.target, operand);
  return kind === "uniform" || lane === 0 ? first : op("i32.add", first, scaled(stepText(scope, operand), lane));
}

/** The step from one lane to the next, of an operand that is uniform or linear. */
export function stepText(scope: LaneScope, operand: Operand): string {
  const step = stepOf(spreadOf(scope.lanes.spreads, operand));
  return operand.kind === "value" && Number.isNaN(step) ? scope.steps.get(operand)! : int(step);
}
