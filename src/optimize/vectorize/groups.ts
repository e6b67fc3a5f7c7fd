/**
 * Gathers the loads, or the stores, that touch neighbouring scalars, so that lanes move whole vectors and shuffle them.
 * A group of loads runs at its first member and a group of stores at its last: no load moves later, no store earlier.
 *
 *     p[i].x, p[i].y, p[i].z   →   three whole loads for four lanes, in place of twelve single ones
 */
import { distanceBetween, mayOverlap } from "../../analysis/aliasing.ts";
import { BYTES } from "../../typed/types.ts";
import { isLoadOrStore, storedScalar, type Access, type Body, type LoadOrStore, type Statement } from "../../ir/ir.ts";
import { bodiesOf } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import type { FunctionFacts } from "./facts.ts";
import { isUniform, stepOf, variationOf, type Divergence } from "./divergence.ts";

export interface AccessGroup {
  /** In the order of the text. `offset` is in scalars from the first. */
  readonly members: readonly { readonly statement: LoadOrStore; readonly offset: number }[];
  /** Scalars from one lane to the next, where lanes differ only by a fixed step, along x or within one element. */
  readonly step?: number;
}

interface OpenGroup extends AccessGroup {
  readonly members: { readonly statement: LoadOrStore; readonly offset: number }[];
}

/** The group of every access but the loads whose address is uniform. */
export function groupAccesses(
  facts: FunctionFacts,
  divergence: Divergence,
  body: Body,
  { groupReach }: WebAssemblyTarget,
): Map<Statement, AccessGroup> {
  const groups = new Map<Statement, AccessGroup>();
  const visit = (list: Body): void => {
    let open: OpenGroup[] = [];
    let stores: LoadOrStore[] = [];
    const storesBefore = new Map<AccessGroup, number>();
    for (const statement of list) {
      bodiesOf(statement).forEach(visit);
      if (!isLoadOrStore(statement)) {
        // What follows a check or a branch may be in range only because of it.
        if (!["compute", "declare", "get", "set"].includes(statement.kind)) [open, stores] = [[], []];
        continue;
      }
      const touches = (other: LoadOrStore): boolean => mayOverlap(facts, other.access, statement.access);
      open = open.filter(({ members }) => !members.some((m) => m.statement.kind === "store" && touches(m.statement)));
      if (statement.kind === "load" && isUniform(divergence, statement.result)) continue;
      const isFresh = (group: AccessGroup): boolean =>
        statement.kind === "store" || !stores.slice(storesBefore.get(group)).some(touches);
      let group = open.find(
        (candidate) => offsetIn(facts, candidate, statement, groupReach) !== undefined && isFresh(candidate),
      );
      if (!group) {
        open.push((group = { members: [], step: laneStep(divergence, statement.access) }));
        storesBefore.set(group, stores.length);
      }
      group.members.push({ statement, offset: offsetIn(facts, group, statement, groupReach) ?? 0 });
      groups.set(statement, group);
      if (statement.kind === "store") stores.push(statement);
    }
  };
  visit(body);
  return groups;
}

/** Whether whole vectors can move the group: loads that waste little of them, or stores that leave no gap. */
export function isDense({ members, step }: AccessGroup, { vectorBytes }: WebAssemblyTarget): boolean {
  if (step === undefined) return false;
  const { kind, access } = members[0].statement;
  const offsets = members.map((member) => member.offset);
  const spanned = Math.max(...offsets) - Math.min(...offsets) + 1;
  if (kind === "store") return Math.abs(step) === members.length && spanned === members.length;
  return Math.abs(step) * BYTES[storedScalar(access)] <= (members.length > 1 ? vectorBytes : vectorBytes / 2);
}

function offsetIn(
  facts: FunctionFacts,
  { members, step }: AccessGroup,
  statement: LoadOrStore,
  reach: number,
): number | undefined {
  const first = members[0]?.statement;
  if (first?.kind !== statement.kind || step === 1) return undefined;
  const { access } = statement;
  if (first.access.field.kind !== "literal" || access.field.kind !== "literal") return undefined;
  const offset = distanceBetween(facts, first.access, access);
  if (offset === undefined) return undefined;
  const sameElement = offset === access.field.value - first.access.field.value;
  return sameElement || (access.stride === 1 && Math.abs(offset) < reach) ? offset : undefined;
}

function laneStep(
  divergence: Divergence,
  { indices: [x, ...others], extents, field, stride }: Access,
): number | undefined {
  if (![...others, ...extents].every((operand) => isUniform(divergence, operand))) return undefined;
  if (isUniform(divergence, x)) return stepOf(variationOf(divergence, field)) || undefined;
  return (isUniform(divergence, field) && stepOf(variationOf(divergence, x)) * stride) || undefined;
}
