/** The places in a loop nest that touch memory, and which of the nest's loops can change each value. */
import {
  isLoop,
  type Access,
  type Body,
  type IrBuffer,
  type Loop,
  type Operand,
  type StatementOf,
} from "../../ir/ir.ts";
import { bodiesOf, buffersBegunBy, placesIn, resultsOf, type Place } from "../../ir/walk.ts";
import { isReadOnly } from "../effects.ts";

/** A call is one site for each buffer that it is given, and may touch any part of that. */
export interface Site extends Place {
  readonly statement: StatementOf<"load" | "store" | "call">;
  readonly buffer: IrBuffer;
  readonly writes: boolean;
  /** Its place in the order of the text. */
  readonly position: number;
  /** The loops of the nest around it, outermost first. */
  readonly loops: readonly Loop[];
  /** In how many of those each iteration allocates the buffer anew, and so shares nothing of it with another. */
  readonly privateDepth: number;
}

export interface NestSurvey {
  readonly sites: readonly Site[];
  /** 0 for a value that the nest cannot change, 1 if only the outermost loop can, and so on. */
  depthOf(operand: Operand): number;
}

export function surveyNest(body: Body): NestSurvey {
  const sites: Site[] = [];
  const depths = new Map<Operand | IrBuffer, number>();
  const depthOf = (thing: Operand | IrBuffer): number => depths.get(thing) ?? 0;
  placesIn(body).forEach((place, position) => {
    const { statement, within } = place;
    if (statement.kind === "compute") {
      depths.set(
        statement.result,
        statement.operands.reduce((most, part) => Math.max(most, depthOf(part)), 0),
      );
      return;
    }
    const loops = within.filter(isLoop);
    for (const result of resultsOf(statement)) depths.set(result, loops.length + (statement.kind === "for" ? 1 : 0));
    for (const buffer of buffersBegunBy(statement)) depths.set(buffer, loops.length);
    if (statement.kind !== "call" && !("access" in statement)) return;

    for (const buffer of statement.kind === "call" ? statement.bufferParameters : [statement.access.buffer]) {
      const writes = statement.kind !== "load" && !isReadOnly(buffer);
      sites.push({ ...place, statement, buffer, writes, position, loops, privateDepth: depthOf(buffer) });
    }
  });
  return { sites, depthOf };
}

/** Undefined for a call, and for a run of scalars, which is taken to reach anywhere. */
export function accessOf({ statement }: Site): Access | undefined {
  return statement.kind === "call" || statement.access.run ? undefined : statement.access;
}

/** Whether they are in different arms of one branch, and so never both run in one iteration. */
export function areExclusive(a: Site, b: Site): boolean {
  const [first, second] = [a, b].map(({ within, statement }) => [...within, statement]);
  const parting = first.findIndex((statement, depth) => statement !== second[depth]);
  const holdsBoth = (arm: Body): boolean => arm.includes(first[parting]) && arm.includes(second[parting]);
  return parting > 0 && !bodiesOf(first[parting - 1]).some(holdsBoth);
}
