/** Why a loop stays scalar or on one thread, in the user's terms, and what they could change. */
import { placeOf, textOf, type Span } from "../../../../grammar/source.ts";
import type { IrBuffer, Loop, LoadOrStore, StatementOf } from "../../../ir/ir.ts";
import type { OrderedSum, Recurrence } from "../../../analysis/reductions.ts";
import type { Collision } from "../dependence.ts";

export interface Obstacle {
  readonly span: Span;
  /** Completes "the loop stays scalar because …". */
  readonly reason: string;
  readonly hint: string;
  /** The buffers that lanes reach only a field at a time. */
  readonly strided?: readonly IrBuffer[];
  /** Doing without lanes is as good a way out as the hint. */
  readonly mayRemove?: true;
  readonly related?: readonly { readonly span: Span; readonly message: string }[];
}

export function collides({ store, other, distance }: Collision): Obstacle {
  const verb = other.kind === "load" ? "read" : "write";
  const apart = distance === undefined ? "another iteration may" : `an iteration ${distance} away will`;
  return {
    span: store.span,
    reason: `one iteration writes ${describe(store)} and ${apart} ${verb} the same place as ${describe(other)}`,
    hint: `let each iteration write only its own element of \`${store.access.buffer.name}\`, and read the others from a second buffer`,
    related: [
      { span: store.span, message: "written here" },
      { span: other.span, message: other.kind === "load" ? "read here" : "written here by another iteration" },
    ],
  };
}

function describe({ span, access }: LoadOrStore): string {
  const text = textOf(span)
    .replace(/\s+/g, " ")
    .replace(/ ?[-+*/%&|^]?=[^=>].*/, "");
  return `\`${text.length <= 40 && text.includes("[") ? text : access.buffer.name}\` (${placeOf(span)})`;
}

/** The variable of the source that a scalar is part of, for a message: `vel.x` gives "`vel`". */
export function quoteVariable(name: string): string {
  return `\`${name.split(".")[0]}\``;
}

export function carries(carried: OrderedSum | Recurrence): Obstacle {
  const { span, variable } = carried;
  if (carried.kind === "ordered" || carried.needsFast) {
    return {
      span,
      reason: "a float sum or product must be rounded in order, first to last",
      hint: "mark the function `@fast` to let it be reordered",
    };
  }
  const name = variable.name === undefined ? "a value" : quoteVariable(variable.name);
  return {
    span,
    reason: `each iteration needs ${name} as the one before left it`,
    hint:
      "use it only as a sum, an extreme, an integer running total or the place of `out[n] = x; n++`, " +
      "make it a vector of independent channels, or put a loop over independent items around this one",
  };
}

export function changesRecordLate({ span }: Loop): Obstacle {
  return {
    span,
    reason: "an iteration writes something before it knows whether it has found a new extreme",
    hint: "compare with the extreme first, or find it in a loop of its own",
  };
}

/** `effect` is what keeps the callee from running in lanes, unless that is its recursion or its size. */
export function calls(call: StatementOf<"call">, effect?: string): Obstacle {
  const { callee, remedy } = describeCall(call);
  return { span: call.span, reason: `it calls ${callee}${effect ? ` and ${effect}` : ""}`, hint: remedy };
}

function describeCall({ callee, written }: StatementOf<"call">): { callee: string; remedy: string } {
  const name = `\`${written?.name ?? callee}\``;
  switch (written?.cause) {
    case "attribute":
      return { callee: `${name}, which is marked \`@noinline\``, remedy: `remove \`@noinline\` from ${name}` };
    case "recursion":
      return { callee: `${name}, which is recursive`, remedy: `write the recursion in ${name} as a loop` };
    default:
      return {
        callee: `${name}, which is too long to inline here`,
        remedy: `make ${name} shorter, or call it from fewer places`,
      };
  }
}

export function showsValues({ span, shows }: StatementOf<"call">): Obstacle {
  return shows?.failure === undefined
    ? { span, reason: "it prints", hint: "remove the `print` when you have finished debugging" }
    : {
        span,
        reason: "an `assert` in it shows a buffer, or very many numbers",
        hint: "show a few elements, or the length",
      };
}

export function allocates({ span, buffer, keeps }: StatementOf<"allocate">): Obstacle {
  if (keeps) {
    return {
      span,
      reason: `an iteration may make \`${buffer.name}\` larger`,
      hint: `push onto \`${buffer.name}\` in one place of the loop, and do not read it or its length there`,
    };
  }
  return {
    span,
    reason: `each iteration keeps \`${buffer.name}\` in memory of its own`,
    hint: "keep local arrays small, and index them with compile-time values",
  };
}

export function passesOn(call: StatementOf<"call">, buffer: IrBuffer): Obstacle {
  const { callee, remedy } = describeCall(call);
  return {
    span: call.span,
    reason: `\`${buffer.name}\` is written, and ${callee}, may touch any part of it`,
    hint: `${remedy}, or pass it one element and store what it returns`,
  };
}

export function needsOwnMemory(loop: Loop): Obstacle {
  return {
    span: loop.span,
    reason: "its iterations make buffers whose sizes are not known on entry",
    hint: "give each such buffer a size that follows from the function's arguments",
  };
}

export function leavesEarly(span: Span): Obstacle {
  return {
    span,
    reason: "an iteration may end the loop, and later ones must then not run",
    hint: "test for the exit before the iteration writes anything, or find the end in a loop of its own",
  };
}

export function uncounted(loop: Loop): Obstacle {
  return {
    span: loop.span,
    reason: "its number of iterations is not known when it starts",
    hint: "write it as `for (const i of 0..n)`",
  };
}

export function tooShort(loop: Loop): Obstacle {
  return { span: loop.span, reason: "it has too few iterations", hint: "loop over a buffer of such items" };
}

export function callsMath({ span, operation }: StatementOf<"compute">): Obstacle {
  return {
    span,
    reason: `most of its time goes to \`${operation}\`, which lanes compute one at a time`,
    hint: "mark the function `@fast` to compute it in lanes, within 4 ulp",
  };
}

export function doesNotPay(loop: Loop, strided: readonly IrBuffer[]): Obstacle {
  return {
    span: loop.span,
    reason: "moving its data in and out of lanes would cost more than lanes save",
    hint: "read and write neighbouring elements in neighbouring iterations",
    strided,
    mayRemove: true,
  };
}

export function hasNoLoop(span: Span): Obstacle {
  return { span, reason: "it has no loop", hint: "pass it a buffer of items to work on", mayRemove: true };
}

export function isTooLarge(span: Span): Obstacle {
  return {
    span,
    reason: "it is larger than WebAssembly engines accept",
    hint: "pass large values in buffers, and unroll less",
  };
}
