/** Finds which inputs can move each value, variable and buffer, so that forward mode carries no slope known to be 0. */
import type { IrBuffer, IrFunction, Operand, Statement, Variable } from "../ir/ir.ts";
import { walk } from "../ir/walk.ts";
import { isFloat } from "../typed/types.ts";
import type { Call } from "./callees.ts";
import { passesSlopes } from "./rules.ts";

export type Carrier = Operand | Variable | IrBuffer;

/** A set of inputs for each carrier, one bit an input. */
export type Influence = ReadonlyMap<Carrier, bigint>;

export function findInfluence(fn: IrFunction, seeds: Influence, calleeOf: (call: Call) => IrFunction): Influence {
  const influence = new Map(seeds);
  let changed = true;
  while (changed) {
    changed = false;
    walk(fn.body, (statement) => {
      const [sources, targets] = flowOf(statement, influence, calleeOf);
      const inputs = inputsBehind(influence, sources);
      for (const target of targets) {
        const before = influence.get(target) ?? 0n;
        if ((before | inputs) === before || !holdsFloats(target)) continue;
        influence.set(target, before | inputs);
        changed = true;
      }
    });
  }
  return influence;
}

/** What a statement reads slopes from, and what it gives them to. */
export function flowOf(
  statement: Statement,
  influence: Influence,
  calleeOf: (call: Call) => IrFunction,
): [readonly Carrier[], readonly Carrier[]] {
  switch (statement.kind) {
    case "compute":
      return [statement.operands, passesSlopes(statement) ? [statement.result] : []];
    case "declare":
      return [[statement.initial], [statement.variable]];
    case "set":
      return [[statement.value], [statement.variable]];
    case "get":
      return [[statement.variable], [statement.result]];
    case "load":
      return [[statement.access.buffer], [statement.result]];
    case "store":
      return [[statement.value], [statement.access.buffer]];
    case "call": {
      // Every buffer that has slopes at all gets the call's whole set, so that few versions of a callee are needed.
      const sources = carriersInto(statement);
      if (statement.shows || inputsBehind(influence, sources) === 0n) return [[], []];
      const roles = calleeOf(statement).bufferParameters.map((buffer) => buffer.role);
      const buffers = statement.bufferParameters.filter((buffer, i) => roles[i] === "mutable" || influence.has(buffer));
      return [sources, [...statement.results, ...statement.bufferResults, ...buffers]];
    }
    default:
      return [[], []];
  }
}

/** Those whose slopes a call must deal with. A buffer that it gives may have slopes from other statements. */
export function carriersInto(call: Call): Carrier[] {
  return [...call.parameters, ...call.bufferParameters, ...call.bufferResults];
}

export function inputsBehind(influence: Influence, carriers: readonly Carrier[]): bigint {
  return carriers.reduce((inputs, carrier) => inputs | (influence.get(carrier) ?? 0n), 0n);
}

/** The members of a set of inputs, in order. */
export function listInputs(inputs: bigint): number[] {
  return [...inputs.toString(2)].reverse().flatMap((bit, input) => (bit === "1" ? [input] : []));
}

export function holdsFloats(carrier: Carrier): boolean {
  return "scalar" in carrier ? isFloat(carrier.scalar) || carrier.hasViews === true : isFloat(carrier.type);
}
