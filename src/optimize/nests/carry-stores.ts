/**
 * Keeps what one iteration stores in a variable for the next, which would otherwise wait for it to come back from memory.
 *
 *     for (i of 1..n) y[i] = x[i] + k * y[i - 1]
 *       →   if (1 < n) { last = y[0]; for (i of 1..n) { last = x[i] + k * last; y[i] = last } }
 */
import type { DependenceTest } from "../../analysis/dependence/dependence.ts";
import type { Site } from "../../analysis/dependence/sites.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { valuesIn } from "../../analysis/index-form.ts";
import type { For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { Builder, ifThen } from "../../ir/builder.ts";
import {
  storedScalar,
  type Access,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
  type StatementOf,
} from "../../ir/ir.ts";
import { someStatement } from "../../ir/walk.ts";
import { formOfIndex, functionsOf, isOneBehind, recompute } from "./indices.ts";
import { dependencesIn, holdsLoop, rewriteNests, updatesInPlace } from "./nest.ts";
import type { NestContext } from "./nest.ts";

interface HandOver {
  readonly store: StatementOf<"store">;
  readonly load: StatementOf<"load">;
}

export function carryStores(fn: IrFunction, context: NestContext): IrFunction {
  const isVectorAccess = (statement: Statement): boolean => "access" in statement && statement.access.run !== undefined;
  return rewriteNests(fn, context, {
    applies: (loop) =>
      !holdsLoop(loop.body) &&
      updatesInPlace(loop) &&
      !effectsOf(loop).throws &&
      !someStatement(loop.body, isVectorAccess),
    rewrite(loop, facts) {
      const handOvers = handOversIn(loop, facts).slice(0, context.target.registers);
      for (const { load } of handOvers) {
        const what = `this read of \`${load.access.buffer.name}\` is kept from the iteration that stored it`;
        context.report("hoisted", load.span, context.target.remark + what);
      }
      return handOvers.length > 0 ? carry(loop, handOvers, facts) : undefined;
    },
  });
}

/** The loads that always get what one store has written in the iteration before. */
function handOversIn(loop: For, facts: Facts): HandOver[] {
  const test = dependencesIn(loop, facts);
  const always = test.sites.filter(({ list }) => list === loop.body);
  return always.flatMap((reader) => {
    const load = reader.statement;
    if (load.kind !== "load" || !isAffine(load.access, loop, facts)) return [];
    const isSource = ({ statement }: Site): boolean =>
      statement.kind === "store" &&
      statement.value.type === load.result.type &&
      isOneBehind(load.access, statement.access, loop, facts);
    const writer = always.find(isSource);
    const store = writer?.statement;
    return writer && store?.kind === "store" && isOnlyWriter(writer, reader, test) ? [{ store, load }] : [];
  });
}

/** Whether nothing but the loop's index moves the access. */
function isAffine({ indices, extents, field }: Access, loop: For, { definitions }: Facts): boolean {
  const isFixed = functionsOf([], loop);
  const terms = [...indices, field].flatMap((operand) => valuesIn(formOfIndex(operand, definitions)));
  const isComputable = [...indices, field].every(functionsOf([loop.index], loop));
  return isComputable && extents.every(isFixed) && terms.every((value) => value === loop.index || isFixed(value));
}

/** Whether no store can reach the load, but for `writer` from an earlier iteration. */
function isOnlyWriter(writer: Site, reader: Site, test: DependenceTest): boolean {
  return test.sites.every((site) =>
    [...test.between(site, reader)].every(({ carrier }) => site === writer && carrier !== undefined),
  );
}

function carry(loop: For, handOvers: readonly HandOver[], facts: Facts): Body {
  const { span } = loop;
  const before = new Builder({ span }, facts.definitions);
  const after = new Builder({ span });
  const reads = new Map<Statement, Statement>();
  const atStart = (operand: Operand): Operand => recompute(operand, new Map([[loop.index, loop.start]]), loop, before);
  for (const { store, load } of handOvers) {
    const { result, access } = load;
    const first = { ...access, indices: access.indices.map(atStart), extents: access.extents.map(atStart) };
    const initial = before.load({ ...first, field: atStart(access.field) }, result.type);
    const variable = before.declare(initial, result.name ?? "last");
    reads.set(load, { kind: "get", span: load.span, result, variable });
    const rounds = storedScalar(access) === "f32" && result.type === "f64";
    after.set(variable, rounds ? after.compute("roundToF32", store.value) : store.value);
  }
  const body = [...loop.body.map((statement) => reads.get(statement) ?? statement), ...after.statements];
  const guard = new Builder({ span }, facts.definitions);
  const runs = guard.compute("not", guard.isEmpty(loop));
  return [...guard.statements, ifThen(span, runs, [...before.statements, { ...loop, body }])];
}
