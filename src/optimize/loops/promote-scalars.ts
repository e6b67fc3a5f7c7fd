/**
 * Keeps a scalar that a loop updates in place in a variable, if nothing else in the loop can touch it.
 *
 *     for (k of 0..n) sums[i] += xs[k]   →   if (n > 0) { t = sums[i]; for (k of 0..n) t += xs[k]; sums[i] = t }
 */
import { sameLocation } from "../../analysis/aliasing.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { exitsEarly, invarianceIn, type For } from "../../analysis/loops.ts";
import { isInRange, overlapsIn } from "../../analysis/ranges/accesses.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder, ifThen } from "../../ir/builder.ts";
import {
  newValue,
  storedScalar,
  type Access,
  type Body,
  type IrFunction,
  type LoadOrStore,
  type Statement,
  type Variable,
} from "../../ir/ir.ts";
import { rewriteStatements } from "../../ir/rewrite.ts";
import { operandsOf } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";

export function promoteScalars(fn: IrFunction, context: PassContext): IrFunction {
  return rewriteWithFacts(fn, {
    loop: (loop, facts) => (loop.kind === "for" && !exitsEarly(loop) ? promoteIn(loop, facts, context) : undefined),
  });
}

function promoteIn(original: For, facts: Facts, { report, targets }: PassContext): Body | undefined {
  const { span } = original;
  const isInvariant = invarianceIn(original);
  const stores = original.body
    .filter((statement) => statement.kind === "store")
    .filter((store) => operandsOf(store).slice(0, -1).every(isInvariant));
  const [before, after]: Statement[][] = [[], []];
  let loop = original;
  // More than fit in registers would gain nothing.
  for (const store of stores.slice(0, targets.shared.registers)) {
    const { access, value } = store;
    const users = overlapsIn(loop, access, facts) ?? [];
    const isAlike = (user: LoadOrStore): boolean =>
      sameLocation(user.access, access) && (user.kind === "load" ? user.result : user.value).type === value.type;
    const isUpdated = users.some(({ kind }) => kind === "load");
    if (!isUpdated || !users.every(isAlike) || !isReadable(access, loop, facts)) continue;

    const variable: Variable = {
      type: value.type,
      name: users.find((user) => user.kind === "load")?.result.name ?? "total",
    };
    const [initial, final] = [newValue(value.type), newValue(value.type)];
    before.push({ kind: "load", span, result: initial, access }, { kind: "declare", span, variable, initial });
    after.push({ kind: "get", span, result: final, variable }, { ...store, value: final });
    const body = rewriteStatements(loop.body, (statement) =>
      "access" in statement && users.includes(statement) ? throughVariable(statement, variable) : undefined,
    );
    loop = { ...loop, body };
    report("hoisted", store.span, `this element of \`${access.buffer.name}\` stays in a variable during the loop`);
  }
  if (loop === original) return undefined;
  const build = new Builder({ span }, facts.definitions);
  const runs = build.compute("not", build.isEmpty(loop));
  return [...build.statements, ifThen(span, runs, [...before, loop, ...after])];
}

/** Whether the access is in range whenever the loop runs: it is, if the first iteration gets to it unchecked. */
function isReadable(access: Access, loop: For, facts: Facts): boolean {
  return (
    !effectsOf(loop.body).throws ||
    facts.within(() => {
      facts.enter(loop);
      return isInRange(access, facts);
    })
  );
}

function throughVariable(statement: LoadOrStore, variable: Variable): Body {
  const { span } = statement;
  if (statement.kind === "load") return [{ kind: "get", span, result: statement.result, variable }];
  const build = new Builder({ span });
  const rounds = storedScalar(statement.access) === "f32" && variable.type === "f64";
  build.set(variable, rounds ? build.compute("roundToF32", statement.value) : statement.value);
  return build.statements;
}
