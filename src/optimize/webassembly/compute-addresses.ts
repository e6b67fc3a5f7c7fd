/**
 * Spells out the arithmetic of each access, so that it is shared and hoisted like any other.
 *
 *     grid[x + 1, y]   →   row = start + y * (width * 4); grid[@row + x * 4] + 4
 *
 * Constants go in the instruction's own offset, so neighbours share one register.
 */
import { splitOffset } from "../../analysis/index-form.ts";
import { definitionsIn, type Definitions } from "../../ir/definitions.ts";
import { HEAP_MARGIN } from "../../../templates/runtime/heap.ts";
import { Builder } from "../../ir/builder.ts";
import {
  ADDRESS_OF,
  int,
  newValue,
  storedScalar,
  TRUE,
  ZERO,
  type Access,
  type IrBuffer,
  type IrFunction,
} from "../../ir/ir.ts";
import type { Operand, Variable } from "../../ir/ir.ts";
import { rewriteStatements } from "../../ir/rewrite.ts";
import { buffersMadeBy, walk } from "../../ir/walk.ts";
import { BYTES } from "../../typed/types.ts";

/** How far before an access its neighbours may lie and still share its address. */
const BIAS = HEAP_MARGIN / 8;

export function computeAddresses(fn: IrFunction): IrFunction {
  const definitions = definitionsIn(fn.body);
  const opening = new Builder({ span: fn.span });
  const starts = new Map<IrBuffer, Variable>();
  walk(fn.body, (statement) => {
    if (!("access" in statement) || starts.has(statement.access.buffer)) return;
    const { buffer } = statement.access;
    const existsOnEntry = buffer.role === "table" || fn.bufferParameters.includes(buffer);
    starts.set(buffer, opening.declare(existsOnEntry ? addressOf(opening, buffer) : ZERO, `${buffer.name}.start`));
  });

  const body = rewriteStatements(fn.body, (statement) => {
    const made = buffersMadeBy(statement).filter((buffer) => starts.has(buffer));
    if (!("access" in statement) && made.length === 0) return undefined;
    const build = new Builder({ span: statement.span });
    if ("access" in statement) {
      const start = build.get(starts.get(statement.access.buffer)!);
      build.append({ ...statement, access: addressed(build, definitions, statement.access, start) });
    } else build.append(statement);
    for (const buffer of made) build.set(starts.get(buffer)!, addressOf(build, buffer));
    return build.statements;
  });
  return { ...fn, body: [...opening.statements, ...body] };
}

function addressOf(build: Builder, buffer: IrBuffer): Operand {
  const result = newValue("i32", `${buffer.name}.start`);
  build.emit({
    kind: "call",
    callee: ADDRESS_OF,
    parameters: [],
    bufferParameters: [buffer],
    results: [result],
    bufferResults: [],
  });
  return result;
}

/** An address and its offset are added without wrapping. No array starts below `HEAP_MARGIN`, so neither is negative. */
function addressed(build: Builder, definitions: Definitions, access: Access, start: Operand): Access {
  const { buffer, indices, stride, run = { offset: ZERO, count: 1, guard: TRUE } } = access;
  const bytes = BYTES[storedScalar(access)];
  const terms = [
    { ...splitOffset(definitions, indices[0]), scale: stride * bytes },
    { ...splitOffset(definitions, access.field), scale: bytes },
    { ...splitOffset(definitions, run.offset), scale: bytes },
  ];
  const fixed = terms.reduce((sum, term) => sum + Math.imul(term.offset, term.scale), BIAS);
  const offset = fixed - Math.floor(fixed / HEAP_MARGIN) * HEAP_MARGIN;
  // What changes fastest is added last, so that the rest can be hoisted.
  let address = build.compute(
    "add",
    build.compute("add", start, (fixed - offset - BIAS) | 0),
    rowOffset(build, access),
  );
  for (const { base, scale } of terms) {
    if (base) address = build.compute("add", address, build.compute("multiply", base, scale));
  }
  return {
    buffer,
    view: access.view,
    indices: [address],
    extents: [ZERO],
    stride: 1,
    field: ZERO,
    run: { ...run, offset: int(offset), isAddressed: true },
  };
}

/** The bytes before the row of a grid. */
function rowOffset(build: Builder, access: Access): Operand {
  const { indices, extents, stride } = access;
  if (indices.length < 2) return ZERO;
  const [, y, z] = indices;
  const row = z === undefined ? y : build.compute("add", build.compute("multiply", z, extents[1]), y);
  return build.compute("multiply", row, build.compute("multiply", extents[0], stride * BYTES[storedScalar(access)]));
}
