/** The index of a `for`, stepping one iteration or a group of lanes at a time, and never wrapping. */
import { get, int, op, plus, type Writer } from "./writer.ts";

export interface Range {
  /** Runs what `fill` writes only if `width` iterations are left. */
  ifLeft(width: number, fill: () => void): void;
  /** Runs `body` once, and again for as long as `width` iterations are left. */
  repeat(width: number, body: () => void): void;
}

const LARGEST = 2 ** 32 - 1;

/** Sets the local `index` to `start`. `start` and `end` are locals or constants. */
export function openRange(code: Writer, index: string, start: string, end: string, step: number): Range {
  code.set(index, start);
  const left = Math.abs(step) === 1 ? undefined : code.local("i32", "left");
  if (left) code.set(left, distanceBetween(start, end, step));
  const hasLeft = (width: number): string => {
    const reach = (width - 1) * Math.abs(step);
    if (left) return op("i32.gt_u", get(left), int(Math.min(reach, LARGEST)));
    return op(step > 0 ? "i32.lt_s" : "i32.gt_s", get(index), shortOf(code, end, reach, step));
  };
  return {
    ifLeft: (width, fill) => code.when(hasLeft(width), fill),
    repeat(width, body) {
      const [again, more] = [code.name("again"), hasLeft(width)];
      code.loop(again, () => {
        body();
        code.set(index, plus(get(index), width * step));
        const taken = int(Math.min(width * Math.abs(step), LARGEST));
        if (left)
          code.set(left, op("select", op("i32.sub", get(left), taken), int(0), op("i32.gt_u", get(left), taken)));
        code.line(op("br_if", again, more));
      });
    },
  };
}

/** How far a loop has to go, as an unsigned number. */
export function distanceBetween(start: string, end: string, step: number): string {
  const [low, high] = step > 0 ? [start, end] : [end, start];
  return op("select", op("i32.sub", high, low), int(0), op("i32.lt_s", low, high));
}

/** `reach` before `end`, or the end of the integers if that is nearer. */
function shortOf(code: Writer, end: string, reach: number, step: number): string {
  if (reach === 0) return end;
  const limit = step > 0 ? -(2 ** 31) : 2 ** 31 - 1;
  const fits = op(step > 0 ? "i32.gt_s" : "i32.lt_s", end, int(limit + reach * step));
  return code.hold("i32", op("select", plus(end, -reach * step), int(limit), fits), "stop");
}
