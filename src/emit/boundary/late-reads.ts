/**
 * Reads the numbers of flat arguments between the writes of a flat output, each as late as it may be. That keeps fewer
 * of them waiting in registers, which makes a product of two `mat4` a quarter quicker.
 *
 *     b0…b15 = …;  out[0] = …;  …  out[15] = …   →   b0…b3 = …;  out[0] = …;  …  b4…b7 = …;  out[4] = …
 *
 * The output may be the input itself, so element k is read before element k is written. A typed array could overlap an
 * input in any way, so it gets a branch that reads everything first. V8 then also tunes each branch to its own arrays.
 */
import { linesOf, type Code } from "../code.ts";

/** A number that an export reads from an argument which is one flat array. */
export interface FlatRead {
  readonly index: number;
  readonly name: string;
  /** Takes it out of the reads on entry, and gives `name = value`. */
  postpone(): string;
}

/** The writes of one flat output, one for each element in order. The list is part of the body, and may be rewritten. */
export interface FlatWrites {
  readonly output: string;
  readonly writes: Code[];
}

/** About as many as there are registers. Postponing fewer reads is not worth a second branch. */
const FEWEST_READS = 16;

/** `body` holds the writes, and writes nothing else. */
export function readLate(reads: readonly FlatRead[], { output, writes }: FlatWrites, body: Code): void {
  if (reads.length <= FEWEST_READS) return;
  const inBody = wordsIn(body);
  const inWrites = writes.map(wordsIn);
  const movable = reads.flatMap((read) => {
    const counts = inWrites.map((words) => words.get(read.name) ?? 0);
    const isOnlyWritten = counts.reduce((total, count) => total + count) === inBody.get(read.name);
    return isOnlyWritten ? { read, position: Math.min(read.index, counts.findIndex(Boolean)) } : [];
  });
  if (movable.filter(({ position }) => position > 0).length < FEWEST_READS) return;

  const declarators = movable.map(({ read }) => read.postpone());
  const interleaved = writes.map((write, i) => [
    declarations(declarators.filter((_, k) => movable[k].position === i)),
    write,
  ]);
  const together = [declarations(declarators), ...writes];
  const branches = [
    `if (ArrayBuffer.isView(${output})) {`,
    { indented: together },
    "} else {",
    { indented: interleaved },
    "}",
  ];
  writes.splice(0, writes.length, branches);
}

function declarations(declarators: readonly string[]): Code {
  const rows = Array.from({ length: Math.ceil(declarators.length / 8) }, (_, row) =>
    declarators.slice(8 * row, 8 * row + 8),
  );
  return rows.map((row) => `const ${row.join(", ")};`);
}

/** How often each identifier occurs. One that is really a property, or inside a string, only keeps a read early. */
function wordsIn(code: Code): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { text } of linesOf(code)) {
    for (const word of text.match(/[\p{ID_Continue}$]+/gu) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
}
