/** How a command ends. */

export const Status = { success: 0, badInput: 1, wrongUsage: 2 } as const;
export type Status = (typeof Status)[keyof typeof Status];

/** Ends the command with a message that has no place in a source file, or with none if all has been said. */
export class CommandError extends Error {
  readonly status: Status;
  readonly hint?: string;

  constructor(status: Status, message = "", hint?: string) {
    super(message);
    this.status = status;
    this.hint = hint;
  }

  print(): void {
    if (this.message) console.error(`error: ${this.message}`);
    if (this.hint) console.error(`  hint: ${this.hint}`);
  }
}
