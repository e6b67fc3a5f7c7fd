/** Keeps arguments that share memory from seeing each other's writes: two outputs are refused, an input is copied. */
import type { IrBuffer } from "../../ir/ir.ts";
import type { Type } from "../../typed/types.ts";
import { guarded, quote, type Code } from "../code.ts";
import { scratchSlot } from "../memory.ts";
import { arrayClass } from "../scalars.ts";
import type { ArrayLocal, Site } from "./buffers.ts";
import { flatScalar } from "../../typed/layout.ts";

/** A `mut` parameter or an `out` that is written only as the function returns. */
export interface SmallOutput {
  readonly name: string;
  readonly label: string;
  readonly type: Type;
}

/** `arrays` holds the typed arrays of parameters and of `out`; those of `out` may be undefined. */
export function separate(
  site: Site,
  arrays: ReadonlyMap<IrBuffer, ArrayLocal>,
  small: readonly SmallOutput[],
  mayShare: (input: IrBuffer, output: IrBuffer) => boolean,
): Code {
  const outputs = [...arrays].filter(([buffer]) => buffer.role !== "input");
  const inputs = [...arrays].filter(([buffer]) => buffer.role === "input");
  return [refusals(site, outputs, small), inputs.map((input) => copyIfOverlapped(site, input, outputs, mayShare))];
}

type Entry = readonly [IrBuffer, ArrayLocal];

function refusals({ module, fn }: Site, outputs: readonly Entry[], small: readonly SmallOutput[]): Code {
  const refuse = (test: string, a: { label: string }, b: { label: string }): Code =>
    guarded(`if (${test})`, `${module.use("failOverlap")}(${quote(fn)}, ${quote(a.label)}, ${quote(b.label)});`);
  const anyOverlap = (a: { name: string }, b: { name: string }): string =>
    `${module.use("valuesOverlap")}(${a.name}, ${b.name})`;

  const betweenArrays = pairsOf(outputs).map(([a, b]) =>
    refuse(`${presence([a, b])}${module.use("arraysOverlap")}(${a[1].name}, ${b[1].name})`, a[1], b[1]),
  );
  // Asking a small typed array for its memory costs more than many a small function, so only identity is tested.
  const betweenSmall = pairsOf(small)
    .filter(([a, b]) => required(a.type).kind === required(b.type).kind)
    .map(([a, b]) => {
      const plain = module.settings.checks !== "all" && a.type.kind !== "optional" && areComparable(a.type, b.type);
      return refuse(plain ? `${a.name} === ${b.name}` : anyOverlap(a, b), a, b);
    });
  const mixed = small
    .filter(({ type }) => flatScalar(required(type)))
    .map((value) =>
      outputs
        .filter(([, array]) => array.label !== value.label)
        .map(([, array]) => refuse(anyOverlap(value, array), value, array)),
    );
  return [betweenArrays, betweenSmall, mixed];
}

function copyIfOverlapped(
  { module }: Site,
  [input, array]: Entry,
  outputs: readonly Entry[],
  mayShare: (input: IrBuffer, output: IrBuffer) => boolean,
): Code {
  if (outputs.length === 0) return [];
  const tests = outputs.map((entry) => {
    const [output, { name }] = entry;
    const test = input.scalar === output.scalar && mayShare(input, output) ? "overlapPartly" : "arraysOverlap";
    return `${presence([entry])}${module.use(test)}(${array.name}, ${name})`;
  });
  array.reassigned = true;
  const scratch = scratchSlot(module, array.label, input.scalar);
  const copy = `${module.use("copyOfInput")}(${array.name}, ${arrayClass(input.scalar)}, ${scratch})`;
  return guarded(`if (${tests.join(" || ")})`, `${array.name} = ${copy};`);
}

function presence(entries: readonly Entry[]): string {
  return entries.map(([buffer, { name }]) => (buffer.role === "result" ? `${name} && ` : "")).join("");
}

function required(type: Type): Type {
  return type.kind === "optional" ? type.value : type;
}

/** Whether TypeScript surely accepts `===` between the two. */
function areComparable(a: Type, b: Type): boolean {
  return a === b || (flatScalar(a) !== undefined && flatScalar(required(b)) !== undefined);
}

function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((first, i) => items.slice(i + 1).map((second): [Item, Item] => [first, second]));
}
