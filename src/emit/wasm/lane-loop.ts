/** Runs a loop's iterations side by side, for as long as enough of them are left. */
import {
  literal,
  newValue,
  type Body,
  type Operand,
  type Statement,
  type StatementOf,
  type Variable,
} from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger } from "../../ir/primitives.ts";
import type { OrderedSum, Reduction } from "../../analysis/reductions.ts";
import { definitionOf, isLoop, placesIn, type Placed } from "../../optimize/vectorize/facts.ts";
import type { Lanes } from "../../optimize/vectorize/lanes.ts";
import { isUniform, spreadOf } from "../../optimize/vectorize/spread.ts";
import { giveUpIf, logic, losesLanes, writeControl } from "./lane-control.ts";
import { writeLoads, writeStores, writeUniformLoad } from "./lane-memory.ts";
import { laneOperation, vectorForm } from "./lane-operations.ts";
import { stepText, vectorOf, type LaneScope } from "./lane-scope.ts";
import type { Range } from "./ranges.ts";
import { scalarOperation, type Compute } from "./scalar-operations.ts";
import { failIf, writeSimple } from "./simple.ts";
import { assign, scalarOf, type Target } from "./target.ts";
import {
  anyOf,
  choose,
  constantVector,
  laneBytes,
  laneOf,
  setVector,
  snapshot,
  vectorVariable,
  type Vector,
  type VectorVariable,
} from "./vectors.ts";
import { op, wasmType } from "./writer.ts";

export function writeLaneLoop(target: Target, range: Range, lanes: Lanes, width: number): void {
  const { code } = target;
  const scope: LaneScope = {
    target,
    code,
    lanes,
    width,
    giveUp: code.name("lanes"),
    vectors: new Map(),
    steps: new Map(),
    variables: new Map(),
    waiting: new Map(),
    active: vectorVariable({ code, width }, "bool", width === 2 ? 8 : lanes.maskBytes, "active"),
  };
  range.ifLeft(width, () => {
    for (const reduction of lanes.reductions) declare(scope, reduction.variable, identityOf(reduction));
    code.nest(`block ${scope.giveUp}`, () =>
      range.repeat(width, () => {
        setVector(scope, scope.active, constantVector(scope, "bool", 1));
        writeLaneBody(scope, lanes.body, false);
      }),
    );
    for (const reduction of lanes.reductions) mergeLanes(scope, reduction);
  });
}

/** The value that changes nothing when it is merged. */
export function identityOf({ variable: { type }, merge }: Reduction): Operand {
  const [lowest, highest] = isInteger(type) ? INTEGER_RANGES[type] : [-Infinity, Infinity];
  const identities = { add: -0, multiply: 1, min: highest, max: lowest, and: type === "bool" ? 1 : -1, or: 0, xor: 0 };
  return literal(type, identities[merge]);
}

/** Merges a partial result into the variable. */
export function mergeInto(target: Target, variable: Variable, operation: Compute["operation"], part: string): void {
  const result = newValue(variable.type);
  const statement: Compute = {
    kind: "compute",
    span: target.facts.fn.span,
    operation,
    result,
    operands: [result, result],
  };
  const operands = [scalarOf(target, variable), target.code.hold(wasmType(variable.type), part)];
  assign(target, variable, scalarOperation(target.binary, statement, operands));
}

function mergeLanes(scope: LaneScope, { variable, merge }: Reduction): void {
  const partial: Vector = scope.variables.get(variable)!;
  const one = { code: scope.code, width: Math.min(scope.width, 16 / partial.bytes) };
  const merged = partial.parts
    .map((part): Vector => ({ ...partial, parts: [part] }))
    .reduce((a, b) => vectorForm(one, merge, variable.type, [a, b])!);
  for (let lane = 0; lane < one.width; lane++) mergeInto(scope.target, variable, merge, laneOf(merged, lane));
}

function writeLaneBody(scope: LaneScope, body: Body, maskedOnEntry: boolean): void {
  let masked = maskedOnEntry;
  for (const statement of body) {
    const sum = scope.lanes.orderedSums.find(({ statements }) => statements.includes(statement));
    if (!sum) writeLaneStatement(scope, statement, masked);
    else if (statement.kind === "set") addInOrder(scope, sum, masked);
    masked ||= losesLanes(scope, statement);
  }
}

function writeLaneStatement(scope: LaneScope, statement: Statement, masked: boolean): void {
  switch (statement.kind) {
    case "compute":
      return writeCompute(scope, statement);
    case "declare":
    case "get":
    case "set":
      if (scope.lanes.spreads.varying.has(statement.variable)) return writeVariable(scope, statement);
      return writeSimple(scope.target, statement);
    case "load":
    case "store":
      return writeAccess(scope, statement, masked);
    case "check":
      return writeCheck(scope, statement, masked);
    case "allocate":
    case "call":
      throw new Error(`lanes cannot run \`${statement.kind}\``);
    default:
      return writeControl(scope, statement, masked, (body, inner) => writeLaneBody(scope, body, inner));
  }
}

function writeCompute(scope: LaneScope, statement: Compute): void {
  const { result, operands } = statement;
  const spread = spreadOf(scope.lanes.spreads, result);
  if (spread.kind === "varying") {
    const vectors = operands.map((operand) => vectorOf(scope, operand));
    return void scope.vectors.set(result, laneOperation(scope, scope.target.binary, statement, vectors));
  }
  writeSimple(scope.target, statement);
  if (spread.kind === "linear" && spread.step === undefined) {
    scope.steps.set(result, scope.code.hold("i32", resultStep(scope, statement), "step"));
  }
}

function resultStep(scope: LaneScope, statement: Compute): string {
  const [a, b] = statement.operands.map((operand) => scalarOf(scope.target, operand));
  const [stepA, stepB] = statement.operands.map((operand) => stepText(scope, operand));
  if (statement.operation === "multiply") return op("i32.add", op("i32.mul", stepA, b), op("i32.mul", a, stepB));
  return scalarOperation(scope.target.binary, statement, [stepA, statement.operation === "shiftLeft" ? b : stepB]);
}

function writeVariable(scope: LaneScope, statement: StatementOf<"declare" | "get" | "set">): void {
  if (statement.kind === "declare") return declare(scope, statement.variable, statement.initial);
  const variable = scope.variables.get(statement.variable)!;
  if (statement.kind === "get") return void scope.vectors.set(statement.result, snapshot(scope, variable));
  const blends = scope.lanes.spreads.blended.has(statement);
  setVector(scope, variable, blends ? blended(scope, statement, variable) : vectorOf(scope, statement.value));
}

/**
 * `total += x` needs no blend, which would lengthen its chain of additions: lanes that are off take nothing away.
 * It is a subtraction because adding zero would turn -0 into 0.
 */
function blended(scope: LaneScope, statement: StatementOf<"set">, old: VectorVariable): Vector {
  const { type } = statement.variable;
  const sum = definitionOf(scope.target.facts, statement.value);
  const terms = sum?.kind === "compute" && sum.operation === "add" ? sum.operands : [];
  const added = terms.filter((operand) => !isCurrent(scope, operand, statement));
  if (added.length !== 1) return choose(scope, scope.active, vectorOf(scope, statement.value), old);
  const opposite = vectorForm(scope, "negate", type, [vectorOf(scope, added[0])])!;
  return vectorForm(scope, "subtract", type, [
    old,
    choose(scope, scope.active, opposite, constantVector(scope, type, 0)),
  ])!;
}

/** Whether an operand is what a variable held just before an assignment to it. */
function isCurrent({ target, lanes }: LaneScope, operand: Operand, set: StatementOf<"set">): boolean {
  const get = definitionOf(target.facts, operand);
  if (get?.kind !== "get" || get.variable !== set.variable) return false;
  const places = placesIn(lanes.body);
  const [from, to] = [get, set].map((wanted) => places.findIndex(({ statement }) => statement === wanted));
  const loopsAround = (position: number): number => places[position].within.filter(isLoop).length;
  const assigns = ({ statement }: Placed): boolean => statement.kind === "set" && statement.variable === set.variable;
  return from >= 0 && loopsAround(from) === loopsAround(to) && !places.slice(from, to).some(assigns);
}

function declare(scope: LaneScope, variable: Variable, initial: Operand): void {
  const { type, name } = variable;
  const vector = vectorVariable(scope, type, type === "bool" ? scope.active.bytes : laneBytes(type), name);
  setVector(scope, vector, vectorOf(scope, initial));
  scope.variables.set(variable, vector);
}

function writeAccess(scope: LaneScope, statement: StatementOf<"load" | "store">, masked: boolean): void {
  const group = scope.lanes.groups.get(statement);
  if (statement.kind === "store") {
    if (group?.members.at(-1)?.statement === statement) writeStores(scope, group, masked);
  } else if (!group) writeUniformLoad(scope, statement, masked);
  else if (group.members[0].statement === statement) writeLoads(scope, group, masked);
}

function writeCheck(scope: LaneScope, check: StatementOf<"check">, masked: boolean): void {
  const { target, lanes, active } = scope;
  const failed =
    isUniform(lanes.spreads, check.condition) && !masked
      ? op("i32.eqz", scalarOf(target, check.condition))
      : anyOf(scope, logic(scope, "andnot", active, vectorOf(scope, check.condition)));
  if (lanes.replayed.has(check)) giveUpIf(scope, failed);
  else failIf(target, check, failed);
}

function addInOrder(scope: LaneScope, { variable, operation, term }: OrderedSum, masked: boolean): void {
  const nothing = constantVector(scope, variable.type, operation === "add" ? -0 : 0);
  const terms = masked ? choose(scope, scope.active, vectorOf(scope, term), nothing) : vectorOf(scope, term);
  for (let lane = 0; lane < scope.width; lane++) mergeInto(scope.target, variable, operation, laneOf(terms, lane));
}
