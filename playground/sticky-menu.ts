/** A menu whose entries change with the source. It returns to the user's choice whenever that is among them. */
export class StickyMenu {
  private readonly select: HTMLSelectElement;
  private wanted?: string;

  constructor(select: HTMLSelectElement, changed: () => void) {
    this.select = select;
    select.addEventListener("change", () => {
      this.wanted = select.value;
      changed();
    });
  }

  get value(): string {
    return this.select.value;
  }

  offer(values: readonly string[], fallback: string | undefined): void {
    const chosen = values.find((value) => value === this.wanted) ?? fallback;
    this.select.replaceChildren(...values.map((value) => new Option(value, value, false, value === chosen)));
    this.select.disabled = values.length === 0;
  }

  /** Takes the entry on show as the user's choice. */
  hold(): void {
    this.wanted ??= this.value;
  }

  forget(): void {
    this.wanted = undefined;
  }
}
