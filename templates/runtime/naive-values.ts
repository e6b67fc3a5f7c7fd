// What the naive style needs for numbers, optionals and checks. `where` is always a `file:line` in the nk source.

export function failAt(where: string, message: string): never {
  throw new RangeError(`${where}: ${message}`);
}

export function assertThat(condition: boolean, where: string, message: string): void {
  if (!condition) failAt(where, message);
}

export function validIndex(index: number, length: number, where: string): number {
  if (index < 0 || index >= length) failAt(where, `index ${index} is out of range for a length of ${length}`);
  return index;
}

export function nonZero(divisor: number, where: string): number {
  if (divisor === 0) failAt(where, "integer division by zero");
  return divisor;
}

/** The remainder with the sign of the divisor. */
export function flooredRemainder(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 === b < 0 ? rest : rest + b;
}

/** Drops the fraction and saturates. NaN gives 0. */
export function truncateInto(value: number, lowest: number, highest: number): number {
  if (value >= highest) return highest;
  if (value <= lowest) return lowest;
  return Math.trunc(value) || 0;
}

/** Rounds, with ties to even, and saturates. NaN gives 0. */
export function roundInto(value: number, lowest: number, highest: number): number {
  const isTie = Math.abs(value % 1) === 0.5;
  return truncateInto(isTie ? 2 * Math.round(value / 2) : Math.round(value), lowest, highest);
}

/** Unlike `?:`, it has both values evaluated. */
export function selectOne<T>(condition: boolean, whenTrue: T, whenFalse: T): T {
  return condition ? whenTrue : whenFalse;
}

export function mapOptional<T, U>(value: T | null, change: (value: T) => U): U | null {
  return value === null ? null : change(value);
}

/** Puts off making a value until it is first asked for. */
export function madeOnce<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** Adds up each run of `length` terms with `add`, and then the runs with `addRun`, which rounds less. */
export function sumInRuns<Run, Total>(
  terms: { forEach(action: (term: Run) => void): void },
  length: number,
  emptyRun: Run,
  add: (run: Run, term: Run) => Run,
  total: Total,
  addRun: (total: Total, run: Run) => Total,
): Total {
  let run = emptyRun;
  let count = 0;
  terms.forEach((term) => {
    run = add(run, term);
    if (++count % length !== 0) return;
    total = addRun(total, run);
    run = emptyRun;
  });
  return addRun(total, run);
}
