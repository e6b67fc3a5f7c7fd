/** What the facts say about loads and stores. */
import type { Access, IrBuffer, Loop, LoadOrStore, Operand, Statement } from "../../ir/ir.ts";
import { buffersOf, walk } from "../../ir/walk.ts";
import { mayOverlap, mayShare } from "../aliasing.ts";
import { effectsOf } from "../effects.ts";
import { constant, minus, offset } from "../index-form.ts";
import { conditionsOf, type Facts } from "./facts.ts";

/** Past this many accesses to a written buffer in one loop, any two are taken to overlap. */
const COMPARED_ACCESSES = 96;

/**
 * Whether the access could be done here. The function's own buffers may not be allocated yet, and a parameter of
 * fixed size may be an optional that is absent.
 */
export function isInRange(access: Access, facts: Facts): boolean {
  const { buffer, indices, extents, stride, field, run, isReshaped } = access;
  if (run || isReshaped || buffer.role === "scratch" || buffer.role === "result") return false;
  if (buffer.role !== "table" && extents.every(({ kind }) => kind === "literal")) return false;
  const conditions = [
    ...conditionsOf("inRange", facts.formOf(field), constant(stride)),
    ...indices.flatMap((index, axis) => conditionsOf("inRange", facts.formOf(index), facts.formOf(extents[axis]))),
  ];
  return conditions.every((form) => facts.implies(form));
}

/**
 * The loads and stores of a loop that may touch the scalar at `access`, whose operands are defined before the loop.
 * Empty if the loop does not write that buffer at all, and undefined if there is no telling.
 */
export function overlapsIn(loop: Loop, access: Access, facts: Facts): LoadOrStore[] | undefined {
  const isAlias = (buffer: IrBuffer): boolean => mayShare(facts.fn, buffer, access.buffer);
  if (![...effectsOf(loop).stores].some(isAlias)) return [];
  const users: Statement[] = [];
  walk(loop.body, (statement) => {
    if (buffersOf(statement).some(isAlias)) users.push(statement);
  });
  const accesses = users.filter((statement) => "access" in statement);
  if (accesses.length < users.length || accesses.length > COMPARED_ACCESSES) return undefined;
  return facts.within(() => {
    if (loop.kind === "for") facts.enter(loop);
    return accesses.filter((other) => mayOverlap(facts, other.access, access, (a, b) => areUnequal(a, b, facts)));
  });
}

function areUnequal(a: Operand, b: Operand, facts: Facts): boolean {
  const [first, second] = [facts.formOf(a), facts.formOf(b)];
  return facts.implies(offset(minus(first, second), -1)) || facts.implies(offset(minus(second, first), -1));
}
