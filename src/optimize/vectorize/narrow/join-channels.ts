/**
 * Where the channels of a pixel all go through the same steps, this takes those steps on the channels as they lie in
 * memory, so that nothing is sorted into a vector for each channel and back.
 *
 *     r = reds(a) + reds(b); g = greens(a) + greens(b); …; out = interleave(r, g, …)   →   out = a + b
 */
import { priceOf, sum } from "../../../analysis/cost.ts";
import { Builder } from "../../../ir/builder.ts";
import { computeOf, createNamer, definitionsIn, type Compute, type Definitions } from "../../../ir/definitions.ts";
import { isVector, literal, picksIn, sameOperand, type Body, type IrFunction, type Operand } from "../../../ir/ir.ts";
import type { StatementOf } from "../../../ir/ir.ts";
import { isShift, primitives } from "../../../ir/primitives.ts";
import { typeName } from "../../../ir/print.ts";
import { rewriteStatements, withBody } from "../../../ir/rewrite.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import type { PassContext } from "../../pass.ts";
import { lanesPerRegister, lanesUpTo } from "../../webassembly/registers.ts";
import { gather, runAt, type Source } from "../widen/runs.ts";

interface Joiner {
  readonly build: Builder;
  readonly definitions: Definitions;
  readonly nameOf: (operand: Operand) => string;
  readonly joined: Map<string, Operand | undefined>;
  /** The operations on single channels that have been taken over. */
  readonly replaced: Set<Compute>;
}

export function joinChannels(fn: IrFunction, { targets }: PassContext): IrFunction {
  let definitions: Definitions | undefined;
  const body = rewriteStatements(fn.body, (statement) => {
    if (statement.kind !== "store" || !statement.value.bits) return undefined;
    return joinStore(statement, (definitions ??= definitionsIn(fn.body)), targets.webassembly);
  });
  return withBody(fn, body);
}

function joinStore(store: StatementOf<"store">, definitions: Definitions, target: WebAssemblyTarget): Body | undefined {
  const { access, value } = store;
  const sources = sourcesOf(definitions, value);
  const channels = new Set(sources?.map(({ vector }) => vector)).size;
  if (!sources || channels < 2 || sources.length !== access.run?.count) return undefined;
  const build = new Builder(store);
  const joiner: Joiner = { build, definitions, nameOf: createNamer(), joined: new Map(), replaced: new Set() };
  const size = lanesPerRegister(target, value);
  for (let first = 0; first < sources.length; first += size) {
    const part = sources.slice(first, first + size);
    const vector = part.length > 1 ? joinUnlike(joiner, part) : undefined;
    if (!vector) return undefined;
    build.store(
      runAt(build, access, first, part.length),
      gather(
        build,
        part.map((_, lane) => ({ vector, lane })),
        value,
      ),
    );
  }
  // What the channels shared is computed for each of them, which must cost less than the shuffles that are saved.
  const work = (statements: readonly Compute[]): number =>
    sum(statements, (step) =>
      primitives[step.operation].across ? 0 : priceOf(step, target.times) * (step.result.lanes ?? 0),
    );
  const added = work(build.statements.filter((statement) => statement.kind === "compute")) - work([...joiner.replaced]);
  return added <= target.vectorTimes.channelSorting * sources.length ? build.statements : undefined;
}

/** Channels that are only copied or constant, such as an alpha, are chosen in afterwards. */
function joinUnlike(joiner: Joiner, sources: readonly Source[]): Operand | undefined {
  const { build, definitions } = joiner;
  const isComputed = ({ vector }: Source): boolean => laneWiseStepOf(definitions, vector) !== undefined;
  const [computed, plain] = [sources.filter(isComputed), sources.filter((source) => !isComputed(source))];
  if (computed.length === 0) return undefined;
  if (plain.length === 0) return join(joiner, sources);
  const [a, b] = [computed, plain].map((kind) =>
    join(
      joiner,
      sources.map((source) => (kind.includes(source) ? source : { ...source, vector: kind[0].vector })),
    ),
  );
  const mask = build.vector(sources.map((source) => literal("bool", Number(isComputed(source)))));
  return a && b && build.compute("select", mask, a, b);
}

/** A vector of these lanes, computed from the loads on. */
function join(joiner: Joiner, sources: readonly Source[]): Operand | undefined {
  const key = sources.map(({ vector, lane }) => `${joiner.nameOf(vector)}.${lane}`).join();
  if (!joiner.joined.has(key)) joiner.joined.set(key, joinLeaves(joiner, sources) ?? joinSteps(joiner, sources));
  return joiner.joined.get(key);
}

function joinLeaves({ build, definitions }: Joiner, sources: readonly Source[]): Operand | undefined {
  const scalars = sources.flatMap(({ vector }) => {
    if (vector.kind === "literal") return [literal(vector.type, vector.value)];
    const splat = computeOf(definitions, vector);
    return splat?.operation === "splat" ? splat.operands : [];
  });
  if (scalars.length === sources.length) return build.vector(scalars);
  const loaded = sources.flatMap(({ vector, lane }) => sourcesOf(definitions, vector)?.[lane] ?? []);
  const isAlike = ({ vector: { type, bits } }: Source): boolean =>
    bits !== undefined && bits === loaded[0].vector.bits && type === loaded[0].vector.type;
  return loaded.length === sources.length && loaded.every(isAlike)
    ? gather(build, loaded, sources[0].vector)
    : undefined;
}

function joinSteps(joiner: Joiner, sources: readonly Source[]): Operand | undefined {
  const steps = sources.flatMap(({ vector }) => laneWiseStepOf(joiner.definitions, vector) ?? []);
  const [model] = steps;
  if (steps.length < sources.length || !steps.every((step) => areAlike(step, model))) return undefined;
  const operands: Operand[] = [];
  for (let place = 0; place < model.operands.length; place++) {
    const operand = join(
      joiner,
      sources.map(({ lane }, k) => ({ vector: steps[k].operands[place], lane })),
    );
    if (!operand) return undefined;
    operands.push(operand);
  }
  for (const step of steps) joiner.replaced.add(step);
  return joiner.build.at(model, () => joiner.build.repeat(model, operands));
}

function areAlike(a: Compute, b: Compute): boolean {
  const shape = ({ operation, operands, result, fast }: Compute): string =>
    [operation, fast, ...[result, ...operands].map(typeName)].join();
  return a === b || (shape(a) === shape(b) && (!isShift(a.operation) || sameOperand(a.operands[1], b.operands[1])));
}

/** The operation that gives a vector lane by lane. */
function laneWiseStepOf(definitions: Definitions, vector: Operand): Compute | undefined {
  const step = computeOf(definitions, vector);
  return step && !primitives[step.operation].across ? step : undefined;
}

/** Where each lane of a shuffle comes from. */
function sourcesOf(definitions: Definitions, shuffled: Operand): Source[] | undefined {
  const { operation, operands = [] } = computeOf(definitions, shuffled) ?? {};
  if (operation !== "shuffle") return undefined;
  const all = operands
    .filter(isVector)
    .flatMap((vector) => lanesUpTo(vector.lanes ?? 1).map((lane) => ({ vector, lane })));
  return picksIn(operands).map((pick) => all[pick]);
}
