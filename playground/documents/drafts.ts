/**
 * The user's drafts, in the browser's storage. Each has a key of its own, so that two tabs never rewrite a shared list.
 * A draft that storage refuses is held in memory until it can be saved.
 *
 * Users keep what is stored here, so a format is never changed: a new one gets a new key, and the old is migrated.
 * Format 2 is one line of JSON and then the source as it is, so that damage leaves the rest of the source legible.
 */

export interface Draft {
  /** These sort in the order that the drafts were made. */
  readonly id: string;
  readonly source: string;
  /** When it was last edited, deleted or restored, as `Date.now` gives it. */
  readonly changed: number;
  /** A deleted draft is still stored, until it is erased. */
  readonly deleted: boolean;
  /** It could not be read, and `source` is whatever was there. */
  readonly damaged?: boolean;
}

export interface Unsaved {
  readonly draft: Draft;
  /** The stored source that the edits started from. If storage has another, a second tab wrote it. */
  readonly base?: string;
}

const PREFIX = "nk-playground-draft-v2:";
export const DAYS_KEPT_DELETED = 30;

export function newDraft(source: string): Draft {
  const changed = Date.now();
  return { id: `${changed}-${Math.random().toString(36).slice(2, 10)}`, source, changed, deleted: false };
}

export class Drafts {
  private readonly storage: () => Storage;
  private readonly forked: (from: string, to: Draft) => void;
  private readonly waiting = new Map<string, Unsaved>();

  /**
   * `storage` may throw, as reading `localStorage` does where it is forbidden. `forked` is told when edits are given
   * a new draft, because saving them would have written over those of another tab.
   */
  constructor(storage: () => Storage, forked: (from: string, to: Draft) => void) {
    this.storage = storage;
    this.forked = forked;
  }

  /** The last changed comes first. */
  all(): Draft[] {
    const keys = this.attempt((storage) => Array.from({ length: storage.length }, (_, i) => storage.key(i) ?? ""));
    const stored = (keys ?? []).filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
    const ids = new Set([...stored, ...this.waiting.keys()]);
    return [...ids].flatMap((id) => this.get(id) ?? []).sort((a, b) => b.changed - a.changed);
  }

  get(id: string): Draft | undefined {
    return this.waiting.get(id)?.draft ?? this.read(id);
  }

  /** What would be lost with the page. */
  unsaved(): Unsaved[] {
    return [...this.waiting.values()];
  }

  isSaved(id: string): boolean {
    return !this.waiting.has(id);
  }

  /** `base` is the source that this tab last saw in the draft. */
  save(draft: Draft, base?: string): void {
    const earlier = this.waiting.get(draft.id);
    this.waiting.set(draft.id, { draft, base: earlier ? earlier.base : base });
    this.retry();
  }

  erase(id: string): void {
    this.waiting.delete(id);
    this.attempt((storage) => storage.removeItem(PREFIX + id));
    this.retry();
  }

  eraseLongDeleted(): void {
    const limit = Date.now() - DAYS_KEPT_DELETED * 24 * 60 * 60 * 1000;
    for (const { id, deleted, changed } of this.all()) if (deleted && changed < limit) this.erase(id);
  }

  /** Saves what is waiting, as far as storage allows. */
  retry(): void {
    for (const { draft, base } of this.unsaved()) {
      const stored = this.read(draft.id)?.source;
      const isInConflict = stored !== undefined && stored !== base && stored !== draft.source;
      const own = isInConflict ? { ...draft, id: newDraft("").id } : draft;
      this.waiting.delete(draft.id);
      if (!this.write(own)) this.waiting.set(own.id, { draft: own, base });
      if (isInConflict) this.forked(draft.id, own);
    }
  }

  private read(id: string): Draft | undefined {
    const text = this.attempt((storage) => storage.getItem(PREFIX + id));
    return typeof text === "string" ? decode(id, text) : undefined;
  }

  private write(draft: Draft): boolean {
    return this.attempt((storage) => (storage.setItem(PREFIX + draft.id, encode(draft)), true)) ?? false;
  }

  private attempt<Result>(action: (storage: Storage) => Result): Result | undefined {
    try {
      return action(this.storage());
    } catch {
      return undefined;
    }
  }
}

/** Deleting a draft makes this no longer, so it works when storage is full. */
function encode({ source, changed, deleted }: Draft): string {
  return `${JSON.stringify({ changed, deleted, length: source.length })}\n${source}`;
}

function decode(id: string, text: string): Draft {
  const start = text.indexOf("\n") + 1;
  const { changed, deleted, length } = parseHeading(text.slice(0, start));
  if (typeof changed !== "number" || typeof deleted !== "boolean") {
    return { id, source: text, changed: 0, deleted: false, damaged: true };
  }
  const draft = { id, source: text.slice(start), changed, deleted };
  return draft.source.length === length ? draft : { ...draft, damaged: true };
}

function parseHeading(line: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(line) };
  } catch {
    return {};
  }
}
