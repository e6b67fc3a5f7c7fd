/**
 * Puts each array's loads together, ahead of the stores, in the body of a loop that runs several iterations at a time.
 * V8 reads an array's address again after every store to any array.
 *
 *     out[i] = a[i] + b[i]; out[i + 1] = a[i + 1] + b[i + 1]
 *       →   a0 = a[i]; a1 = a[i + 1]; b0 = b[i]; b1 = b[i + 1]; out[i] = a0 + b0; out[i + 1] = a1 + b1
 */
import type { Access, Body, IrBuffer, Operand, Statement } from "../../ir/ir.ts";
import { operandsOf } from "../../ir/walk.ts";
import { mayOverlap, type Differ } from "../analysis/aliasing.ts";
import { definitionsIn } from "../analysis/definitions.ts";

/** `body` is straight-line code with no checks. */
export function groupLoads(body: Body, differ: Differ): Body {
  const definitions = definitionsIn(body);
  const stores: Access[] = [];
  const groups = new Map<IrBuffer, Statement[]>();
  const isComputable = new Set<Operand>();
  const isFree = (operand: Operand): boolean => !definitions.has(operand) || isComputable.has(operand);
  for (const statement of body) {
    if (statement.kind === "store") stores.push(statement.access);
    if (!operandsOf(statement).every(isFree)) continue;
    if (statement.kind === "compute") isComputable.add(statement.result);
    if (statement.kind !== "load" || stores.some((store) => mayOverlap(store, statement.access, differ))) continue;
    groups.set(statement.access.buffer, [...(groups.get(statement.access.buffer) ?? []), statement]);
  }

  const ordered = new Set<Statement>();
  const place = (statement: Statement | undefined): void => {
    if (!statement || ordered.has(statement)) return;
    for (const operand of operandsOf(statement)) place(definitions.get(operand));
    ordered.add(statement);
  };
  [...groups.values()].flat().forEach(place);
  return [...new Set([...ordered, ...body])];
}
