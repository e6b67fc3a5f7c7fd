/** Memory that is too large to keep for good, and that a steady caller still should not have to wait for each time. */

/**
 * It is held while calls need it, and weakly once the calling code has yielded. Memory that was needed only once is not
 * held at all, and each time that it proves to have been let go too soon, it outlasts twice as many other calls.
 */
export interface Loan<Memory> {
  held?: Memory | undefined;
  weak?: { deref(): Memory | undefined } | undefined;
  /** How many calls it outlasts that do not need it, and how many there have been. */
  patience?: number;
  idle?: number;
}

/** Those that are held strongly. */
const heldLoans: Loan<object>[] = [];

export function loanedMemory<Memory>(loan: Loan<Memory>): Memory | undefined {
  return loan.held ?? loan.weak?.deref();
}

/** Says that this call needs the memory. */
export function renewLoan<Memory extends object>(loan: Loan<Memory>, memory: Memory): void {
  if (!loanedMemory(loan)) loan.patience = loan.patience === undefined ? 0 : Math.max(8, 2 * loan.patience);
  if (loan.patience === 0) return;
  if (!loan.held && heldLoans.push(loan) === 1) void Promise.resolve().then(weakenLoans);
  loan.held = memory;
  loan.weak = undefined;
  loan.idle = 0;
}

/** Says that a call has done without. */
export function needNoLoan(): undefined {
  for (let i = heldLoans.length - 1; i >= 0; i--) {
    const loan = heldLoans[i]!;
    if (++loan.idle! < loan.patience!) continue;
    loan.held = undefined;
    heldLoans.splice(i, 1);
  }
  return undefined;
}

function weakenLoans(): void {
  const { WeakRef } = globalThis as { WeakRef?: new (memory: object) => { deref(): object | undefined } };
  for (const loan of heldLoans.splice(0)) {
    loan.weak = WeakRef && new WeakRef(loan.held!);
    loan.held = undefined;
  }
}

/** The most that is kept for good, of scratch arrays together and of the memory for copies. */
export const MOST_KEPT_BYTES = 0x400_0000;
