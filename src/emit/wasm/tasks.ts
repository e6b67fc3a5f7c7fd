/**
 * Moves a shared loop into a function of its own, which any thread can run on any range of its iterations. What the
 * loop reads from around it goes through a frame in scratch space, and so does each thread's part of a reduction.
 */
import { MOST_THREADS } from "../../../templates/runtime/heap.ts";
import type { ForLoop } from "../../optimize/vectorize/facts.ts";
import type { SharedLoop } from "../../optimize/vectorize/parallel.ts";
import { identityOf, mergeInto } from "./lane-loop.ts";
import { distanceBetween, openRange } from "./ranges.ts";
import { assign, define, read, scalarOf, type Target } from "./target.ts";
import { createWriter, get, int, op, plus, scaled, wasmType, type WasmType } from "./writer.ts";

type WriteFor = (target: Target, loop: ForLoop, start: string, end: string) => void;

const PARAMETERS = ["scratch", "frame", "thread", "from", "to"];

export function writeSharedLoop(outer: Target, loop: ForLoop, { reductions }: SharedLoop, writeFor: WriteFor): void {
  const { binary } = outer;
  const code = createWriter();
  const [, frame, thread, from, to] = PARAMETERS.map((name) => get(code.name(name)));
  const opening: string[] = [];
  const partials = (place: number, owner: string): string =>
    `offset=${8 * MOST_THREADS * place} ${op("i32.add", frame, scaled(owner, 8))}`;
  const pass = (type: WasmType, value: string, local: string): string => {
    const slot = `offset=${8 * (MOST_THREADS * reductions.length + opening.length)} ${frame}`;
    outer.code.line(op(`${type}.store`, slot, value));
    opening.push(op("local.set", local, op(`${type}.load`, slot)));
    return local;
  };
  const task: Target = {
    ...outer,
    code,
    thread,
    locals: new Map(),
    labels: new Map(),
    adopt: (held, type, hint) => pass(type, read(outer, held, type, hint), define(task, held, type, hint)),
  };

  const count = outer.code.hold("i32", tripCount(outer, loop), "count");
  const total = get(pass("i32", count, code.local("i32", "count")));
  const indexAt = (iteration: string): string =>
    op("i32.add", scalarOf(task, loop.start), scaled(iteration, loop.step));
  const end = code.hold("i32", op("select", scalarOf(task, loop.end), indexAt(to), op("i32.eq", to, total)), "end");
  reductions.forEach(({ variable }, place) =>
    assign(task, variable, op(`${wasmType(variable.type)}.load`, partials(place, thread))),
  );
  writeFor(task, loop, code.hold("i32", indexAt(from), "start"), end);
  reductions.forEach(({ variable }, place) =>
    code.line(op(`${wasmType(variable.type)}.store`, partials(place, thread), scalarOf(task, variable))),
  );
  const number = binary.tasks.length;
  const signature = `$task${number} (export "task${number}") ${PARAMETERS.map((name) => `(param $${name} i32)`).join(" ")}`;
  binary.tasks.push(code.finish(signature, opening));
  binary.frameBytes = Math.max(binary.frameBytes, 8 * (MOST_THREADS * reductions.length + opening.length));

  const forEachPartial = (visit: (reduction: SharedLoop["reductions"][number], slot: string) => void): void => {
    if (reductions.length === 0) return;
    const owner = outer.code.local("i32", "thread");
    openRange(outer.code, owner, int(0), get("$threads"), 1).repeat(1, () =>
      reductions.forEach((reduction, place) => visit(reduction, partials(place, get(owner)))),
    );
  };
  forEachPartial((reduction, slot) =>
    outer.code.line(op(`${wasmType(reduction.variable.type)}.store`, slot, scalarOf(outer, identityOf(reduction)))),
  );
  const plan = outer.plans.get(loop);
  outer.code.when(
    op("i32.gt_u", get("$threads"), int(1)),
    () =>
      outer.code.line(
        op("call $fork", int(number), get("$scratch"), frame, count, int(plan?.kind === "lanes" ? plan.widths[0] : 1)),
      ),
    () => outer.code.line(op(`call $task${number}`, get("$scratch"), frame, int(0), int(0), count)),
  );
  forEachPartial(({ variable, merge }, slot) =>
    mergeInto(outer, variable, merge, op(`${wasmType(variable.type)}.load`, slot)),
  );
}

function tripCount(target: Target, { start, end, step }: ForLoop): string {
  const distance = target.code.hold("i32", distanceBetween(scalarOf(target, start), scalarOf(target, end), step));
  if (Math.abs(step) === 1) return distance;
  return op("select", plus(op("i32.div_u", plus(distance, -1), int(Math.abs(step))), 1), int(0), distance);
}
