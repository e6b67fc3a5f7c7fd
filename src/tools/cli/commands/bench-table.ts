/** Shows the progress and the result of `nkc bench`. */
import { formatDuration } from "../../arguments/duration.ts";
import { elementCount, withoutSpareRoom } from "../../arguments/buffers.ts";
import type { Signature } from "../../arguments/signature.ts";
import { spellType } from "../../../typed/spell.ts";
import { holdsMemory, isListType, withoutList, type Type } from "../../../typed/types.ts";
import type { Timing } from "./bench-contender.ts";
import { painterFor } from "../terminal.ts";

/** This shape is public: `--json` prints it. */
export interface Race {
  readonly function: string;
  readonly signature: string;
  readonly inputs: readonly string[];
  readonly agreement: Agreement;
  /** `speedUp` is over the first, which is the naive style. */
  readonly contenders: readonly (Timing & { readonly name: string; readonly speedUp: number })[];
}

export type Agreement =
  { readonly kind: "identical" | "identical-with-exact-f32" } | { readonly kind: "close"; readonly difference: number };

const BAR_WIDTH = 32;

export function printRace({ signature, inputs, agreement, contenders }: Race): void {
  const paint = painterFor(process.stdout);
  const fastest = Math.max(...contenders.map(({ speedUp }) => speedUp));
  const row = (name: string, time: string, spread: string, speedUp: string): string =>
    `  ${name.padEnd(10)}${time.padStart(10)}${spread.padStart(9)}${speedUp.padStart(10)}`;
  console.log(paint("bold", signature));
  if (inputs.length > 0) console.log(paint("dim", `  ${inputs.join("; ")}`));
  console.log(paint("dim", `  ${spellAgreement(agreement)}\n\n${row("style", "time", "spread", "speed-up")}`));
  for (const { name, seconds, spread, speedUp } of contenders) {
    const figures = row(
      name,
      formatDuration(seconds),
      `±${spread.toFixed(1)}%`,
      `${speedUp.toFixed(speedUp < 10 ? 2 : 1)}×`,
    );
    console.log(`${figures}  ${paint(speedUp === fastest ? "green" : "cyan", bar(speedUp / fastest))}`);
  }
  console.log();
}

/** On a terminal, each text replaces the last, and an empty one clears it. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  else if (text) console.error(text);
}

export function describeInputs({ parameters }: Signature, args: readonly unknown[]): string[] {
  return parameters.map(({ name, type }, i) => `${name} = ${describe(type, args[i])}`);
}

function describe(type: Type, value: unknown): string {
  if (value === undefined) return "its default";
  if (value === null) return "null";
  if (type.kind === "optional") return describe(type.value, value);
  if (type.kind === "scalar") return Number.isInteger(value) || type.name === "bool" ? String(value) : rounded(value);
  if (isListType(type)) return describe(withoutList(type), withoutSpareRoom(type, value));
  if (type.kind === "struct" && holdsMemory(type)) {
    const fields = type.fields.map(
      ({ name, type }) => `${name}: ${describe(type, (value as Record<string, unknown>)[name])}`,
    );
    return `{ ${fields.join(", ")} }`;
  }
  if (type.kind !== "buffer") return `one ${spellType(type)}`;
  const { width, height, depth } = value as Record<string, number>;
  const extents = type.rank === 1 ? [elementCount(value, type.element)] : [width, height, depth].slice(0, type.rank);
  return `${extents.join(" × ")} of ${spellType(type.element)}`;
}

function rounded(value: unknown): string {
  return String(Number(Number(value).toPrecision(3)));
}

function spellAgreement(agreement: Agreement): string {
  if (agreement.kind === "close") return `results agree to within ${agreement.difference.toExponential(0)}`;
  if (agreement.kind === "identical") return "results are identical";
  return "results differ through the rounding of f32, and are identical with --exact-f32";
}

function bar(fraction: number): string {
  const eighths = Math.max(1, Math.round(fraction * BAR_WIDTH * 8));
  return "█".repeat(Math.floor(eighths / 8)) + " ▏▎▍▌▋▊▉"[eighths % 8].trim();
}
