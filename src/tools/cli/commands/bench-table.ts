/** Shows the progress and the result of `nkc bench`. */
import { formatDuration } from "../../arguments/duration.ts";
import type { Agreement } from "../../arguments/race.ts";
import { harmless } from "../../../diagnostics/frame.ts";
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

const BAR_WIDTH = 32;

export function printRace({ signature, inputs, agreement, contenders }: Race, notes: readonly string[]): void {
  const paint = painterFor(process.stdout);
  const fastest = Math.max(...contenders.map(({ speedUp }) => speedUp));
  const row = (name: string, time: string, spread: string, speedUp: string): string =>
    `  ${name.padEnd(10)}${time.padStart(10)}${spread.padStart(9)}${speedUp.padStart(10)}`;
  console.log(paint("bold", signature));
  if (inputs.length > 0) console.log(paint("dim", `  ${inputs.join("; ")}`));
  for (const note of notes) console.log(paint("dim", `  ${harmless(note)}`));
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

function spellAgreement(agreement: Agreement): string {
  if (agreement.kind === "close") return `results agree to within ${agreement.difference.toExponential(0)}`;
  if (agreement.kind === "identical") return "results are identical";
  return "results differ through the rounding of f32, and are identical with --exact-f32";
}

function bar(fraction: number): string {
  const eighths = Math.max(1, Math.round(fraction * BAR_WIDTH * 8));
  return "█".repeat(Math.floor(eighths / 8)) + " ▏▎▍▌▋▊▉"[eighths % 8].trim();
}
