/** Runs one export on one set of inputs, and says how two such runs differ. */
import type { Inputs } from "./inputs.ts";
import { unifyNaNs, viewOf } from "./memory.ts";

export type Outcome =
  | {
      readonly kind: "returned";
      readonly result: unknown;
      readonly arguments: readonly unknown[];
      readonly prints: readonly unknown[];
    }
  | { readonly kind: "threw"; readonly error: Error }
  /** Wrote outside its `mut` buffers. */
  | { readonly kind: "strayed"; readonly byte: number };

export type Export = (...operands: unknown[]) => unknown;

// `failedInElement` looks for a frame that may be many calls up.
Error.stackTraceLimit = 200;

export function outcomeOf(run: Export, inputs: Inputs, memory = new Uint8Array(inputs.bytes.length)): Outcome {
  memory.set(inputs.bytes);
  const operands = inputs.over(memory);
  const [prints, log]: [unknown[], typeof console.log] = [[], console.log];
  console.log = (...values) => void prints.push(values);
  let outcome: Outcome;
  try {
    const compared = operands.map((operand, k) => (inputs.isCompared[k] ? operand : undefined));
    const result = run(...operands);
    if (inputs.hasOut && result !== null && result !== operands.at(-1)) throw new Error("the result is not `out`");
    for (const view of inputs.writable) if (view.bytes) unifyNaNs(viewOf(memory, view) as Uint8Array, view.bytes);
    if (inputs.resultBytes && result)
      unifyNaNs((result as { data?: Uint8Array }).data ?? (result as Uint8Array), inputs.resultBytes);
    outcome = { kind: "returned", result: inputs.inUse(result), arguments: compared.map(inputs.inUse), prints };
  } catch (error) {
    outcome = { kind: "threw", error: error as Error };
  }
  console.log = log;
  const expected = inputs.bytes.slice();
  for (const view of inputs.writable) {
    const { byteOffset, byteLength } = viewOf(memory, view);
    expected.set(new Uint8Array(memory.buffer, byteOffset, byteLength), view.offset);
  }
  if (Buffer.compare(expected, memory) === 0) return outcome;
  return { kind: "strayed", byte: expected.findIndex((byte, i) => byte !== memory[i]) };
}

/** Undefined if they agree to the bit, or threw errors of one class. All NaNs count as one value. */
export function differenceOf(expected: Outcome, actual: Outcome): string | undefined {
  if (expected.kind === "returned" && actual.kind === "returned") {
    return (
      differenceAt("result", expected.result, actual.result) ??
      differenceAt("arguments", expected.arguments, actual.arguments) ??
      differenceAt("prints", expected.prints, actual.prints)
    );
  }
  if (actual.kind === "threw" && hidesIndex(actual.error))
    return `it ${summaryOf(actual)}, which does not give the index`;
  const bothThrew = expected.kind === "threw" && actual.kind === "threw" && expected.error.name === actual.error.name;
  return bothThrew ? undefined : `expected that it ${summaryOf(expected)}, but it ${summaryOf(actual)}`;
}

/** Whether a failed check of an index or a slice lacks its values. The runtime picks a pair that is out of range. */
function hidesIndex({ message }: Error): boolean {
  return /(?:index|slice) out of range(?: in `.*`)?$/.test(message);
}

export function summaryOf(outcome: Outcome): string {
  if (outcome.kind === "threw") return `threw ${outcome.error.name}: ${outcome.error.message}`;
  return outcome.kind === "strayed" ? `wrote to byte ${outcome.byte}, which is in no mut buffer` : "returned";
}

/** Whether the naive output failed while computing one element of a sequence, which others may leave unread. */
export function failedInElement(outcome: Outcome): boolean {
  if (outcome.kind !== "threw") return false;
  const frames = outcome.error.stack!.split("\n").filter((frame) => !/failAt|failIndex|columnLength/.test(frame));
  // The frame of a sequence operation counts unless what failed was its own test of lengths.
  const skipped = /requireSize|\.create\b/.test(frames[1]) ? 3 : 2;
  return frames
    .slice(skipped)
    .some((frame) =>
      /\.(generate|map|filter)\d* |(Buffer|Grid|Volume|List|x)\d*\.(quotient|remainder|modulo)/.test(frame),
    );
}

function differenceAt(path: string, expected: unknown, actual: unknown): string | undefined {
  if (Object.is(expected, actual)) return undefined;
  const spelled = (value: unknown): string => (Object.is(value, -0) ? "-0" : String(value));
  if (typeof expected !== "object" || typeof actual !== "object" || !expected || !actual) {
    return `${path} is ${spelled(actual)}, not ${spelled(expected)}`;
  }
  if (expected.constructor !== actual.constructor) return `${path} is a ${actual.constructor.name}`;
  if (ArrayBuffer.isView(expected) || Array.isArray(expected)) {
    const [wanted, got] = [expected as unknown as unknown[], actual as unknown[]];
    if (wanted.length !== got.length) return `${path} has ${got.length} elements, not ${wanted.length}`;
    for (let i = 0; i < wanted.length; i++) {
      const difference = Object.is(wanted[i], got[i]) ? undefined : differenceAt(`${path}[${i}]`, wanted[i], got[i]);
      if (difference) return difference;
    }
    return undefined;
  }
  for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
    // A field that was passed as undefined, and stays absent, may be left so or be set to null.
    if (path.startsWith("arguments") && expected[key as never] == null && actual[key as never] == null) continue;
    const difference = differenceAt(`${path}.${key}`, expected[key as never], actual[key as never]);
    if (difference) return difference;
  }
  return undefined;
}
