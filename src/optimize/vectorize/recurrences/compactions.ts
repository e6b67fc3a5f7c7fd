/** Finds the stores that fill a buffer from some of a loop's iterations: `if (keep) { out[n] = x; n++; }`. */
import { mayShare, sameLayout, type Surroundings } from "../../../analysis/aliasing.ts";
import { isCompound } from "../../../analysis/effects.ts";
import { factorOf, minus, modularFormOf, scale, atom, type IndexForm } from "../../../analysis/index-form.ts";
import { invarianceIn, type For } from "../../../analysis/loops.ts";
import { match, type Definitions } from "../../../ir/definitions.ts";
import {
  isLoadOrStore,
  sameOperand,
  type Body,
  type LoadOrStore,
  type Operand,
  type Statement,
} from "../../../ir/ir.ts";
import type { StatementOf, Variable } from "../../../ir/ir.ts";
import { rewriteStatements } from "../../../ir/rewrite.ts";
import { placesIn, statementsIn } from "../../../ir/walk.ts";
import type { Limit } from "./limits.ts";
import { flowFrom, incrementOf } from "./increments.ts";

export interface Compaction {
  readonly variable: Variable;
  /** What an iteration that stores adds to it. */
  readonly amount: number;
  readonly outputs: readonly Output[];
  /** All that reads or writes the counter. Lanes do the work of them all at `last`. */
  readonly statements: ReadonlySet<Statement>;
  readonly last: Statement;
  /** The loop's own. */
  readonly index: Operand;
  readonly limit?: Limit;
  /** Nothing else has an effect before `last`, so the scalar loop can take over as late as that. */
  readonly isFirst: boolean;
}

/** A store whose first index is `factor * counter + base`, and whose place depends on nothing else in the loop. */
export interface Output {
  readonly store: StatementOf<"store">;
  readonly factor: number;
  readonly base: IndexForm;
  /** It is at the end of a list, whose capacity is the limit. */
  readonly isPush: boolean;
  /**
   * What else in the loop touches its buffer: nothing, but for other fields of the same element; only what comes
   * earlier and is at the loop's own index, which the output must then stay behind; or anything.
   */
  readonly company: "none" | "ahead" | "unknown";
}

/** So that the places of one group of lanes cannot wrap around. */
const LARGEST_STRIDE = 64;

export function findCompaction(
  around: Surroundings,
  loop: For,
  body: Body,
  variable: Variable,
  limit?: Limit,
): Compaction | undefined {
  const step = incrementOf(body, variable);
  if (step?.term.kind !== "literal" || variable.type !== "i32") return undefined;
  const amount = step.operation === "add" ? step.term.value : -step.term.value;
  const { statements, values } = flowFrom(body, step.get);
  const { list } = placesIn(body).find(({ statement }) => statement === step.set)!;
  const effects = [...statements].filter(({ kind }) => kind !== "compute" && kind !== "get");
  const [first, last] = [list.indexOf(effects[0]), list.indexOf(effects.at(-1)!)];
  if (first < 0 || last < 0 || list.slice(first, last + 1).some(isCompound)) return undefined;

  const isInvariant = invarianceIn(loop);
  const stores = effects.filter((statement) => statement.kind === "store");
  const outputs = stores.flatMap((store): Output[] => {
    const {
      indices: [index, ...others],
      extents,
      field,
    } = store.access;
    const form = modularFormOf(around.definitions, index, { opens: (value) => !isInvariant(value) });
    const factor = factorOf(form, step.get.result);
    const base = minus(form, scale(atom(step.get.result), factor));
    const stride = Math.abs(factor * amount);
    if (values.has(store.value) || stride === 0 || stride > LARGEST_STRIDE) return [];
    const isPush = limit?.grows.includes(store.access.buffer) === true && index === step.get.result;
    const fixed = [...base.terms.keys(), ...others, ...(isPush ? [] : extents)];
    if (!fixed.every(isInvariant) || field.kind !== "literal") return [];
    return [{ store, factor, base, isPush, company: companyOf(around, loop, body, store, stores, factor * amount) }];
  });
  const isUnderstood = (statement: Statement): boolean =>
    statement === step.set ||
    outputs.some(({ store }) => store === statement) ||
    (statement.kind === "check" && onlyGuards(around.definitions, statement.condition, stores));
  if (outputs.length === 0 || !effects.every(isUnderstood)) return undefined;
  const all = statementsIn(body);
  const isFirst = all
    .slice(0, all.indexOf(list[last]))
    .every((statement) => statements.has(statement) || !["store", "set", "loop"].includes(statement.kind));
  return { variable, amount, outputs, statements, last: list[last], index: loop.index, limit, isFirst };
}

function companyOf(
  { fn }: Surroundings,
  loop: For,
  body: Body,
  store: LoadOrStore,
  stores: readonly LoadOrStore[],
  stride: number,
): Output["company"] {
  const { buffer, indices } = store.access;
  const accesses = statementsIn(body).filter(isLoadOrStore);
  const isSibling = (other: LoadOrStore): boolean =>
    stores.includes(other) &&
    other.access.buffer === buffer &&
    sameLayout(other.access, store.access) &&
    other.access.indices.every((index, axis) => sameOperand(index, indices[axis]));
  const others = accesses.filter((other) => mayShare(fn, buffer, other.access.buffer) && !isSibling(other));
  if (others.length === 0) return "none";
  const isAhead = (other: LoadOrStore): boolean =>
    other.access.buffer === buffer &&
    sameLayout(other.access, store.access) &&
    other.access.indices[0] === loop.index &&
    accesses.indexOf(other) < accesses.indexOf(stores[0]);
  return indices.length === 1 && stride === 1 && loop.step === 1 && others.every(isAhead) ? "ahead" : "unknown";
}

/** Whether a test says only that indices of the stores are in range. */
function onlyGuards(definitions: Definitions, condition: Operand, stores: readonly LoadOrStore[]): boolean {
  const parts = match(definitions, condition, "and");
  if (parts) return parts.every((part) => onlyGuards(definitions, part, stores));
  const isUnsigned = (operand: Operand, signed: Operand): boolean =>
    operand.type === "u32" &&
    (operand.kind === "literal"
      ? signed.kind === "literal" && operand.value === signed.value
      : match(definitions, operand, "convert")?.[0] === signed ||
        match(definitions, signed, "convert")?.[0] === operand);
  const [index, extent] = match(definitions, condition, "less") ?? [];
  const guards = ({ access: { indices, extents } }: LoadOrStore): boolean =>
    indices.some((own, axis) => isUnsigned(index, own) && isUnsigned(extent, extents[axis]));
  return index !== undefined && stores.some(guards);
}

/** The body without the stores that lanes are known to make in the right order, for the dependence test. */
export function withoutOrderedOutputs(body: Body, compactions: readonly Compaction[]): Body {
  const outputs = compactions.flatMap(({ outputs }) => outputs).filter(({ company }) => company !== "unknown");
  return rewriteStatements(body, (statement) => (outputs.some(({ store }) => store === statement) ? [] : undefined));
}
