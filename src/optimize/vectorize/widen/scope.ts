/** Where each value lives while a loop is widened. A uniform value stays a scalar, and so does lane 0 of an affine one. */
import type { Builder } from "../../../ir/builder.ts";
import { definitionsIn, type Definitions } from "../../../ir/definitions.ts";
import { int, literal, type IrFunction, type Label, type Operand, type Value, type Variable } from "../../../ir/ir.ts";
import { fitTo } from "../../../ir/primitives.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";
import type { LaneBody } from "../lanes.ts";
import { stepOf, variationOf } from "../divergence.ts";

/** What all the loops of a program are widened with. */
export interface Widening {
  readonly target: WebAssemblyTarget;
  /** The functions that take and give vectors. */
  readonly copies: { has(name: string): boolean; add(fn: IrFunction): void };
}

export interface LaneScope extends Widening {
  readonly build: Builder;
  readonly lanes: LaneBody;
  /** How many iterations are in flight. */
  readonly width: number;
  /** Of the scalar body. */
  readonly definitions: Definitions;
  readonly vectors: Map<Value, Operand>;
  /** The step of each affine value whose step is known only at run time, as an `i32`. */
  readonly steps: Map<Value, Operand>;
  readonly variables: Map<Variable, Variable>;
  /** The mask of the lanes that are running. */
  readonly active: Variable;
  /** The masks of the lanes that have left each divergent block or loop, and wait at its end. */
  readonly waiting: Map<Label, Variable>;
  /** Hands the iterations in flight back to the scalar loop. */
  giveUp(): void;
}

export function openScope(
  { target, copies }: Widening,
  build: Builder,
  lanes: LaneBody,
  width: number,
  maskBytes: number,
  giveUp: () => void,
): LaneScope {
  return {
    build,
    target,
    copies,
    lanes,
    width,
    definitions: definitionsIn(lanes.body),
    vectors: new Map(),
    steps: new Map(),
    variables: new Map(),
    waiting: new Map(),
    active: { type: "bool", lanes: width, name: "active", maskBytes },
    giveUp,
  };
}

export function vectorOf(scope: LaneScope, operand: Operand): Operand {
  const { build, width } = scope;
  const { kind } = variationOf(scope.lanes.divergence, operand);
  if (kind === "varying" && operand.kind === "value") return scope.vectors.get(operand)!;
  const first = build.splat(operand, width);
  if (kind === "uniform") return first;
  const step = laneStepOf(scope, operand);
  const ramp = (by: number): Operand =>
    build.vector(lanesUpTo(width).map((lane) => literal(operand.type, fitTo(operand.type, lane * by))));
  if (step.kind === "literal") return build.compute("add", first, ramp(step.value));
  return build.compute(
    "add",
    first,
    build.compute("multiply", ramp(1), build.splat(build.convert(operand.type, step), width)),
  );
}

/** What an `i32` is in one lane. */
export function scalarAt(scope: LaneScope, operand: Operand, lane: number): Operand {
  const { build } = scope;
  if (variationOf(scope.lanes.divergence, operand).kind === "varying")
    return build.lane(vectorOf(scope, operand), lane);
  return build.compute("add", operand, build.compute("multiply", laneStepOf(scope, operand), lane));
}

/** The step from one lane to the next, of an operand that is uniform or affine. */
export function laneStepOf(scope: LaneScope, operand: Operand): Operand {
  const step = stepOf(variationOf(scope.lanes.divergence, operand));
  return operand.kind === "value" && Number.isNaN(step) ? scope.steps.get(operand)! : int(step | 0);
}

export function declareVarying(scope: LaneScope, variable: Variable, initial: Operand, isPartial?: true): void {
  const { maskBytes } = scope.active;
  const widened = { ...variable, lanes: scope.width, isPartial, ...(variable.type === "bool" && { maskBytes }) };
  scope.build.emit({ kind: "declare", variable: widened, initial: vectorOf(scope, initial) });
  scope.variables.set(variable, widened);
}

export function anyActive({ build, active }: LaneScope): Operand {
  return build.anyLane(build.get(active));
}
