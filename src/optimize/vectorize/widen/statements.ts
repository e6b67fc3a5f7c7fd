/** Widens the statements of a loop's body. `masked` says whether some lanes may be off. */
import { placesIn, type Place } from "../../../ir/walk.ts";
import { named } from "../../../ir/builder.ts";
import { match, type Compute } from "../../../ir/definitions.ts";
import { FALSE, isLoop, isVector, type Body, type Operand, type Statement, type StatementOf } from "../../../ir/ir.ts";
import { isInteger } from "../../../ir/primitives.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";
import type { OrderedSum } from "../../../analysis/reductions.ts";
import { isUniform, variationOf } from "../divergence.ts";
import { widenCall } from "./calls.ts";
import { widenCompaction } from "./compactions.ts";
import { losesLanes, widenControl } from "./control.ts";
import { widenAccess } from "./memory.ts";
import { widenScan } from "./scans.ts";
import { declareVarying, laneStepOf, vectorOf, type LaneScope } from "./scope.ts";

export function widenBody(scope: LaneScope, body: Body, maskedOnEntry: boolean): void {
  let masked = maskedOnEntry;
  for (const statement of body) {
    const sum = scope.lanes.orderedSums.find(({ statements }) => statements.includes(statement));
    const scan = scope.lanes.scans.find(({ get, set }) => statement === get || statement === set);
    const compaction = scope.lanes.compactions.find(({ statements }) => statements.has(statement));
    scope.build.at(statement, () => {
      if (scan) widenScan(scope, scan, statement);
      else if (compaction) {
        if (statement === compaction.last) widenCompaction(scope, compaction);
      } else if (!sum) widenStatement(scope, statement, masked);
      else if (statement.kind === "set") addInOrder(scope, sum, masked);
    });
    masked ||= losesLanes(scope, statement);
  }
}

function widenStatement(scope: LaneScope, statement: Statement, masked: boolean): void {
  switch (statement.kind) {
    case "compute":
      return widenCompute(scope, statement);
    case "declare":
    case "get":
    case "set":
      if (scope.lanes.divergence.varying.has(statement.variable)) return widenVariable(scope, statement);
      return scope.build.append(statement);
    case "load":
    case "store":
      return widenAccess(scope, statement, masked);
    case "check":
      return widenCheck(scope, statement, masked);
    case "call":
      return widenCall(scope, statement, masked, widenBody);
    case "allocate":
      throw new Error(`lanes cannot run \`${statement.kind}\``);
    default:
      return widenControl(scope, statement, masked, (body, inner) => widenBody(scope, body, inner));
  }
}

function widenCompute(scope: LaneScope, statement: Compute): void {
  const { build } = scope;
  const { result, operands } = statement;
  const variation = variationOf(scope.lanes.divergence, result);
  if (variation.kind === "varying") {
    const vectors = operands.map((operand) => vectorOf(scope, operand));
    return void scope.vectors.set(result, named(build.repeat(statement, vectors), result.name));
  }
  // A lane that is off computes it too, and may well wrap.
  build.append({ ...statement, fits: undefined });
  if (variation.kind === "affine" && variation.step === undefined)
    scope.steps.set(result, resultStep(scope, statement));
}

function resultStep(scope: LaneScope, { operation, operands }: Compute): Operand {
  const { build } = scope;
  const steps = operands.map((operand) => laneStepOf(scope, operand));
  if (operation !== "multiply" && operation !== "shiftLeft") return build.apply(operation, steps, "i32");
  const [a, b] = operands.map((operand) => build.convert("i32", operand));
  if (operation === "shiftLeft") return build.compute(operation, steps[0], b);
  return build.compute("add", build.compute("multiply", steps[0], b), build.compute("multiply", a, steps[1]));
}

function widenVariable(scope: LaneScope, statement: StatementOf<"declare" | "get" | "set">): void {
  if (statement.kind === "declare") return declareVarying(scope, statement.variable, statement.initial);
  const { build } = scope;
  const variable = scope.variables.get(statement.variable)!;
  if (statement.kind === "get") return void scope.vectors.set(statement.result, build.get(variable));
  const blends = scope.lanes.divergence.blended.has(statement);
  build.set(variable, blends ? blended(scope, statement, build.get(variable)) : vectorOf(scope, statement.value));
}

/**
 * `total += x` needs no blend, which would lengthen its chain of additions: lanes that are off take nothing away.
 * For floats it is a subtraction, because adding zero would turn -0 into 0.
 */
function blended(scope: LaneScope, statement: StatementOf<"set">, old: Operand): Operand {
  const { build } = scope;
  const active = build.get(scope.active);
  const terms = match(scope.definitions, statement.value, "add") ?? [];
  const added = terms.filter((operand) => !isCurrent(scope, operand, statement));
  if (added.length !== 1) return build.compute("select", active, vectorOf(scope, statement.value), old);
  const term = vectorOf(scope, added[0]);
  if (isInteger(term.type)) return build.compute("add", old, build.compute("select", active, term, 0));
  const opposite = build.compute("negate", term);
  return build.compute("subtract", old, build.compute("select", active, opposite, 0));
}

/** Whether an operand is what a variable held just before an assignment to it. */
function isCurrent({ definitions, lanes }: LaneScope, operand: Operand, set: StatementOf<"set">): boolean {
  const get = definitions.get(operand);
  if (get?.kind !== "get" || get.variable !== set.variable) return false;
  const places = placesIn(lanes.body);
  const [from, to] = [get, set].map((wanted) => places.findIndex(({ statement }) => statement === wanted));
  const loopsAround = (position: number): number => places[position].within.filter(isLoop).length;
  const assigns = ({ statement }: Place): boolean => statement.kind === "set" && statement.variable === set.variable;
  return loopsAround(from) === loopsAround(to) && !places.slice(from, to).some(assigns);
}

function widenCheck(scope: LaneScope, check: StatementOf<"check">, masked: boolean): void {
  const { build, lanes } = scope;
  const { condition, reason, message, evidence } = check;
  const isSame = (operand: Operand): boolean => isUniform(lanes.divergence, operand);
  const failing =
    isSame(condition) && !masked
      ? build.compute("not", condition)
      : build.compute("and", build.get(scope.active), build.compute("not", vectorOf(scope, condition)));
  const failed = isVector(failing) ? build.anyLane(failing) : failing;
  if (lanes.replayed.has(check)) return build.branch(failed, scope.giveUp);
  if (!evidence || evidence.values.every(isSame))
    return build.check(build.compute("not", failed), reason, message, evidence);

  const given = evidence.values.map((value) => (isSame(value) ? value : vectorOf(scope, value)));
  const inFirstFailing = (value: Operand): Operand =>
    lanesUpTo(value.lanes ?? 1)
      .map((lane) => build.lane(value, lane))
      .reduceRight((later, own, lane) => build.compute("select", build.lane(failing, lane), own, later));
  build.branch(failed, () => build.check(FALSE, reason, message, { ...evidence, values: given.map(inFirstFailing) }));
}

function addInOrder(scope: LaneScope, { variable, operation, term }: OrderedSum, masked: boolean): void {
  const { build } = scope;
  const nothing = operation === "add" ? -0 : 0;
  const all = vectorOf(scope, term);
  const terms = masked ? build.compute("select", build.get(scope.active), all, nothing) : all;
  let total: Operand = build.get(variable);
  for (const lane of lanesUpTo(scope.width)) total = build.compute(operation, total, build.lane(terms, lane));
  build.set(variable, total);
}
