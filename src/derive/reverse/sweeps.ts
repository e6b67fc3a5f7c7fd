/** Writes both sweeps of a list of statements: each statement's own, in opposite orders. */
import { Builder, named } from "../../ir/builder.ts";
import {
  literal,
  newValue,
  type Body,
  type IrBuffer,
  type Operand,
  type Statement,
  type StatementOf,
} from "../../ir/ir.ts";
import { bodiesOf, resultsOf, someStatement } from "../../ir/walk.ts";
import { changeBodies, cloneBody } from "../../ir/rewrite.ts";
import { isFloat } from "../../typed/types.ts";
import { add } from "../arithmetic.ts";
import { isActive } from "./activity.ts";
import { reverseCall } from "./calls.ts";
import { reverseLoop } from "./loops.ts";
import { recallValues } from "./recall.ts";
import { noSlope, shadowOf, totalOf, type Keeping, type Reversal, type Setting, type Sweeps } from "./reversal.ts";
import { eachScalar } from "./rooms.ts";
import { addToTotal, give, passThrough, settle, spill, take, vanishing, type BackwardSweep } from "./shares.ts";
import { pop, push } from "./tape.ts";

export function sweepsOf(reversal: Reversal, body: Body, setting: Setting): Sweeps {
  const build = new Builder({ span: body[0]?.span ?? reversal.fn.span });
  const sweep: BackwardSweep = { reversal, build, shares: new Map() };
  const declarations: Statement[] = [];
  const inBranches: Keeping =
    setting.keeps === "tape"
      ? { keeps: "tape" }
      : { keeps: "variables", declarations: setting.keeps === "scope" ? declarations : setting.declarations };

  /** `action` writes the backward sweep of a step, and gives the forward one. */
  const step = (action: () => Body): Sweeps => {
    let forward: Body = [];
    const { statements: backward } = build.detached(() => (forward = action()));
    return { forward, backward };
  };
  const steps = [step(() => beginBackward(sweep, setting))];
  for (const statement of body.toReversed()) {
    steps.push(step(() => build.at(statement, () => reverseStatement(sweep, statement, inBranches))));
  }
  steps.push(step(() => (spill(sweep), [])));

  for (const statement of body) {
    for (const carrier of statement.kind === "declare" ? [statement.variable] : resultsOf(statement)) {
      const variable = reversal.totals.get(carrier);
      if (variable) build.emit({ kind: "declare", variable, initial: noSlope(variable.type) });
    }
  }
  const { forward, backward } = recallValues(reversal, steps.reverse(), setting);
  return { forward: [...declarations, ...forward], backward: [...build.statements, ...backward] };
}

/** Makes the shadows of the buffers that end with the list, and keeps those that will be read again. */
function beginBackward(sweep: BackwardSweep, { keeps, home, seed }: Setting): Body {
  const { reversal, build } = sweep;
  const buffers = (home && reversal.owned.get(home)) ?? [];
  const roomOf = (buffer: IrBuffer): Operand => reversal.rooms.get(buffer)!;
  for (const buffer of buffers.filter((each) => reversal.active.has(each))) {
    const shadow = shadowOf(reversal, buffer);
    build.emit({ kind: "allocate", buffer: shadow, extents: [roomOf(buffer)], stride: 1 });
    eachScalar(build, buffer, roomOf(buffer), (at, type) => build.store(at(shadow), literal(type, 0)));
  }
  const kept = keeps === "tape" ? buffers.filter((buffer) => reversal.rereadBuffers.has(buffer)) : [];
  const forward = new Builder(build.cursor);
  for (const buffer of kept) {
    eachScalar(forward, buffer, roomOf(buffer), (at, type) => push(forward, forward.load(at(buffer), type)));
  }
  for (const buffer of kept.toReversed()) {
    build.emit({ kind: "allocate", buffer, extents: [roomOf(buffer)], stride: 1 });
    eachScalar(
      build,
      buffer,
      roomOf(buffer),
      (at, type) => build.store(at(buffer), pop(build, newValue(type))),
      "down",
    );
  }
  if (seed) build.appendAll(seed((operand, slope) => give(sweep, operand, () => vanishing(slope))));
  return forward.statements;
}

/** Writes a statement's backward sweep, and gives its forward one. */
function reverseStatement(sweep: BackwardSweep, statement: Statement, inBranches: Keeping): Body {
  const { reversal, build } = sweep;
  const matters = (each: Statement): boolean => isActive(reversal, each) || reversal.undone.has(each);
  if (!someStatement([statement], matters)) return [statement];
  switch (statement.kind) {
    case "compute":
      passThrough(sweep, statement);
      return [statement];
    case "get":
    case "load":
      reverseRead(sweep, statement);
      return [statement];
    case "declare":
    case "set": {
      const total = totalOf(reversal, statement.variable);
      const slope = build.get(total);
      give(sweep, statement.kind === "set" ? statement.value : statement.initial, () => vanishing(slope));
      if (!reversal.accumulations.has(statement)) build.set(total, noSlope(total.type));
      return [statement];
    }
    case "store":
      return reverseStore(sweep, statement);
    case "if":
    case "switch": {
      const arms = bodiesOf(statement).map((arm) => reversal.sweepsOf(arm, inBranches));
      build.appendAll(cloneBody([changeBodies(statement, (_, arm) => arms[arm].backward)]));
      return [changeBodies(statement, (_, arm) => arms[arm].forward)];
    }
    case "for":
    case "loop": {
      const { forward, backward } = reverseLoop(reversal, statement);
      build.appendAll(backward);
      return forward;
    }
    case "call":
      return [reverseCall(sweep, statement)];
    default:
      throw new Error(`a prepared function has no ${statement.kind} with a slope`);
  }
}

function reverseRead(sweep: BackwardSweep, read: StatementOf<"get" | "load">): void {
  const { reversal, build } = sweep;
  const share = take(sweep, read.result);
  if (!share || reversal.accumulations.has(read)) return;
  const amount = settle(build, share);
  if (read.kind === "get") return addToTotal(sweep, read.variable, amount);
  const access = { ...read.access, buffer: shadowOf(reversal, read.access.buffer) };
  build.store(access, add(build, build.load(access, amount.type), amount));
}

function reverseStore(sweep: BackwardSweep, store: StatementOf<"store">): Body {
  const { reversal, build } = sweep;
  const { access, value } = store;
  const forward = new Builder(store);
  if (reversal.undone.has(store)) build.store(access, named(forward.load(access, value.type), "old"));
  if (reversal.active.has(access.buffer) && isFloat(value.type)) {
    const shadow = { ...access, buffer: shadowOf(reversal, access.buffer) };
    const slope = build.load(shadow, value.type);
    give(sweep, value, () => vanishing(slope));
    if (!reversal.accumulations.has(store) && !reversal.firstStores.has(store))
      build.store(shadow, noSlope(value.type));
  }
  return [...forward.statements, store];
}
