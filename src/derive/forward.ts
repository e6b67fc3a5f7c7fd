/**
 * Forward mode: beside each statement, writes its slope by each input that can move it.
 *
 *     for (…) total = total * x + c   →   for (…) { slope = slope * x + total;  total = total * x + c }
 *
 * Control flow stays as it is. A variable or scratch buffer gets a shadow for each input, and a call goes to a version
 * of its callee that takes and gives slopes too.
 */
import { Builder } from "../ir/builder.ts";
import {
  literal,
  newValue,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Operand,
  type Statement,
  type Value,
  type Variable,
} from "../ir/ir.ts";
import { changeBodies } from "../ir/rewrite.ts";
import { calleeOf, type Call, type Callees } from "./callees.ts";
import {
  carriersInto,
  findInfluence,
  holdsFloats,
  inputsBehind,
  listInputs,
  type Carrier,
  type Influence,
} from "./influence.ts";
import { pushForward } from "./push-forward.ts";
import { slopeName, slopeType } from "./rules.ts";

interface Job extends Callees {
  /** The derived callees that have been begun, since one may call itself. */
  readonly begun: Set<string>;
}

/** The work on one function. Each list has an entry for an input only where the slope is not known to be 0. */
interface Forward {
  readonly job: Job;
  readonly influence: Influence;
  readonly slopes: Map<Operand, (Operand | undefined)[]>;
  readonly shadows: Map<Variable | IrBuffer, (Variable | IrBuffer)[]>;
  /** The slopes that a path taken at run time can make 0. */
  readonly vanishing: Set<Operand>;
}

/** The derivative gives the results of `fn`, and then for each of `inputs` in turn the slope of each result. */
export function forwardMode(fn: IrFunction, inputs: readonly Value[], { functions, straighten }: Callees): IrFunction {
  const job = { functions, straighten, begun: new Set<string>() };
  const state = begin(job, fn, new Map(inputs.map((parameter, input) => [parameter, 1n << BigInt(input)])));
  inputs.forEach((parameter, input) => setSlope(state, parameter, input, literal(parameter.type, 1)));
  const build = new Builder({ span: fn.span });
  writeBody(state, build, fn.body);
  const slopes = inputs.flatMap((_, input) =>
    fn.results.map((result) => build.convert(slopeType(result), slopeOf(state, result, input))),
  );
  return { ...fn, body: build.statements, results: [...fn.results, ...slopes] };
}

function begin(job: Job, fn: IrFunction, seeds: Influence): Forward {
  const influence = findInfluence(fn, seeds, (call) => calleeOf(job, call));
  return { job, influence, slopes: new Map(), shadows: new Map(), vanishing: new Set() };
}

function writeBody(state: Forward, build: Builder, body: Body): Body {
  for (const statement of body) build.at(statement, () => writeStatement(state, build, statement));
  return build.statements;
}

function writeStatement(state: Forward, build: Builder, statement: Statement): void {
  if (statement.kind === "call" && !statement.shows) return writeCall(state, build, statement);
  build.append(changeBodies(statement, (body) => build.detached(() => writeBody(state, build, body)).statements));
  if (statement.kind !== "compute") {
    const carrier = carrierOf(statement);
    for (const input of carrier ? inputsOf(state, carrier) : []) build.append(shadowOf(state, statement, input));
  } else if (state.influence.has(statement.result)) {
    const slopeBy = pushForward(build, statement, state.vanishing);
    for (const input of inputsOf(state, statement.result)) {
      const slope = slopeBy((operand) => state.slopes.get(operand)?.[input]);
      if (slope) setSlope(state, statement.result, input, slope);
    }
  }
}

function carrierOf(statement: Statement): Carrier | undefined {
  if ("variable" in statement) return statement.variable;
  if ("access" in statement) return statement.access.buffer;
  return statement.kind === "allocate" ? statement.buffer : undefined;
}

/** What a statement does to a variable or buffer, done to its slopes by one input. */
function shadowOf(state: Forward, statement: Statement, input: number): Statement {
  let copy = statement;
  if ("variable" in copy) copy = { ...copy, variable: shadow(state, copy.variable, input) };
  if ("access" in copy)
    copy = { ...copy, access: { ...copy.access, buffer: shadow(state, copy.access.buffer, input) } };
  if ("buffer" in copy) return { ...copy, buffer: shadow(state, copy.buffer, input) };
  if ("initial" in copy) return { ...copy, initial: slopeOf(state, copy.initial, input) };
  if ("value" in copy) return { ...copy, value: slopeOf(state, copy.value, input) };
  return "result" in copy ? { ...copy, result: newSlope(state, copy.result, input) } : copy;
}

function writeCall(state: Forward, build: Builder, call: Call): void {
  const inputs = listInputs(inputsBehind(state.influence, carriersInto(call)));
  if (inputs.length === 0) return build.append(call);
  const varies = (carrier: Carrier): boolean => state.influence.has(carrier);
  const pattern = [...call.parameters, ...call.bufferParameters].map(varies);
  const shadows = (buffers: readonly IrBuffer[]): IrBuffer[] =>
    withSlopes(buffers, varies, inputs, (buffer, input) => shadow(state, buffer, input));
  build.append({
    ...call,
    callee: deriveCallee(state.job, calleeOf(state.job, call), pattern, inputs.length),
    parameters: withSlopes(call.parameters, varies, inputs, (operand, input) => slopeOf(state, operand, input)),
    bufferParameters: shadows(call.bufferParameters),
    results: withSlopes(call.results, varies, inputs, (result, input) => newSlope(state, result, input)),
    bufferResults: shadows(call.bufferResults),
  });
}

/** Names the version of `callee` that takes `count` slopes for each parameter and buffer marked in `pattern`. */
function deriveCallee(job: Job, callee: IrFunction, pattern: readonly boolean[], count: number): string {
  const name = `${callee.name} slopes ${count} ${pattern.map(Number).join("")}`;
  if (job.functions.has(name) || job.begun.has(name)) return name;
  job.begun.add(name);

  const fn = job.straighten(callee);
  const varying = new Set<Carrier>([...fn.parameters, ...fn.bufferParameters].filter((_, i) => pattern[i]));
  for (const buffer of fn.bufferResults.filter(holdsFloats)) varying.add(buffer);
  const all = (1n << BigInt(count)) - 1n;
  const state = begin(job, fn, new Map([...varying].map((carrier) => [carrier, all])));
  const inputs = listInputs(all);
  const varies = (carrier: Carrier): boolean => varying.has(carrier);
  const shadows = (buffers: readonly IrBuffer[]): IrBuffer[] =>
    withSlopes(buffers, varies, inputs, (buffer, input) => shadow(state, buffer, input));
  job.functions.set(name, {
    ...fn,
    name,
    parameters: withSlopes<Value>(fn.parameters, varies, inputs, (parameter, input) =>
      newSlope(state, parameter, input),
    ),
    bufferParameters: shadows(fn.bufferParameters),
    body: writeBody(state, new Builder({ span: fn.span }), fn.body),
    results: withSlopes<Operand>(fn.results, holdsFloats, inputs, (result, input) => slopeOf(state, result, input)),
    bufferResults: shadows(fn.bufferResults),
  });
  return name;
}

/** How callers and callees agree to lay out a list: the items, then the slopes of each one that varies. */
function withSlopes<Item extends Carrier>(
  items: readonly Item[],
  varies: (item: Item) => boolean,
  inputs: readonly number[],
  slope: (item: Item, input: number) => Item,
): Item[] {
  return [...items, ...items.filter(varies).flatMap((item) => inputs.map((input) => slope(item, input)))];
}

function inputsOf(state: Forward, carrier: Carrier): number[] {
  return listInputs(inputsBehind(state.influence, [carrier]));
}

function slopeOf(state: Forward, operand: Operand, input: number): Operand {
  return state.slopes.get(operand)?.[input] ?? literal(operand.type, 0);
}

function setSlope(state: Forward, operand: Operand, input: number, slope: Operand): void {
  const slopes = state.slopes.get(operand) ?? [];
  slopes[input] = slope;
  state.slopes.set(operand, slopes);
}

/** A value for a slope that arrives at run time. */
function newSlope(state: Forward, value: Value, input: number): Value {
  const slope = newValue(value.type, slopeName(value));
  setSlope(state, value, input, slope);
  state.vanishing.add(slope);
  return slope;
}

function shadow<Place extends Variable | IrBuffer>(state: Forward, place: Place, input: number): Place {
  const shadows = state.shadows.get(place) ?? [];
  state.shadows.set(place, shadows);
  return (shadows[input] ??= { ...place, name: slopeName(place) }) as Place;
}
