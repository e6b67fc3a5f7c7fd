/** Writes a scalar body, and hands each of its loops to whatever the plan chose for it. */
import type { Body, Statement, StatementOf } from "../../ir/ir.ts";
import type { ForLoop, Loop } from "../../optimize/vectorize/facts.ts";
import { markTop, writeAllocate } from "./allocation.ts";
import { writeLaneLoop } from "./lane-loop.ts";
import { createPackWriter, type PackWriter } from "./packed.ts";
import { openRange } from "./ranges.ts";
import { writeSimple } from "./simple.ts";
import { writeSwitch } from "./switch.ts";
import { define, functionName, openLabel, pointerTo, scalarOf, type Target } from "./target.ts";
import { writeSharedLoop } from "./tasks.ts";
import { op, wasmType } from "./writer.ts";

export function writeBody(target: Target, body: Body, packs?: PackWriter): void {
  for (const statement of body) {
    if (!packs?.dropped.has(statement)) writeStatement(target, statement, packs);
    packs?.writeAfter(statement);
  }
}

function writeStatement(target: Target, statement: Statement, packs?: PackWriter): void {
  const { code } = target;
  const inner = (body: Body) => (): void => writeBody(target, body, packs);
  switch (statement.kind) {
    case "allocate":
      return writeAllocate(target, statement);
    case "call":
      return writeCall(target, statement);
    case "if": {
      const { condition, then, otherwise } = statement;
      return code.when(scalarOf(target, condition), inner(then), otherwise.length > 0 ? inner(otherwise) : undefined);
    }
    case "switch":
      return writeSwitch(target, statement, (body) => inner(body)());
    case "block":
      return code.nest(`block ${openLabel(target, statement.label)}`, inner(statement.body));
    case "loop":
      return writeEndlessLoop(target, statement, packs);
    case "for": {
      const shared = target.binary.kernel.shared.get(statement);
      if (shared) return writeSharedLoop(target, statement, shared, writeFor);
      return writeFor(target, statement, scalarOf(target, statement.start), scalarOf(target, statement.end), packs);
    }
    case "exit":
      return code.line(op("br", target.labels.get(statement.label)!));
    default:
      return writeSimple(target, statement);
  }
}

function writeCall(target: Target, call: StatementOf<"call">): void {
  const { code } = target;
  const free = call.bufferResults.length === 0 ? markTop(target, [call]) : undefined;
  const pointers = call.bufferParameters.map((buffer) => pointerTo(target, buffer));
  const scalars = call.parameters.map((operand) => scalarOf(target, operand));
  code.line(op("call", functionName(target.binary, call.callee), "(local.get $scratch)", ...pointers, ...scalars));
  const results = [
    ...call.results.map((result) => define(target, result, wasmType(result.type), result.name)),
    ...call.bufferResults.map((buffer) => define(target, buffer, "i32", buffer.name)),
  ];
  for (const local of results.toReversed()) code.line(op("local.set", local));
  free?.();
}

function writeEndlessLoop(target: Target, loop: StatementOf<"loop">, packs?: PackWriter): void {
  const { code } = target;
  const [again, iterate] = [code.name("again"), iteration(target, loop, packs)];
  code.nest(`block ${openLabel(target, loop.label)}`, () =>
    code.loop(again, () => {
      iterate();
      code.line(op("br", again));
    }),
  );
}

function writeFor(target: Target, loop: ForLoop, start: string, end: string, packs?: PackWriter): void {
  const plan = packs ? undefined : target.plans.get(loop);
  const range = openRange(target.code, define(target, loop.index, "i32", loop.index.name), start, end, loop.step);
  if (plan?.kind === "lanes") for (const width of plan.widths) writeLaneLoop(target, range, plan.lanes, width);
  const iterate = iteration(target, loop, packs);
  target.code.nest(`block ${openLabel(target, loop.label)}`, () => range.ifLeft(1, () => range.repeat(1, iterate)));
}

/** Each iteration starts by freeing what the one before allocated, so what the last made outlives an exit. */
function iteration(target: Target, loop: Loop, outer?: PackWriter): () => void {
  const plan = target.plans.get(loop);
  const packs = outer ?? (plan?.kind === "packs" ? createPackWriter(target, plan.packing) : undefined);
  const free = markTop(target, loop.body);
  return () => {
    free();
    writeBody(target, loop.body, packs);
  };
}
