/** Maps whose changes are taken back at the end of a scope, for what is known only inside a branch or a loop. */

export interface ScopedMap<Key, Entry> {
  get(key: Key): Entry | undefined;
  /** Undefined forgets the entry. */
  set(key: Key, entry: Entry | undefined): void;
}

export interface Scopes {
  map<Key, Entry>(): ScopedMap<Key, Entry>;
  /** Runs `action`, then undoes what it did to every map. */
  within<Result>(action: () => Result): Result;
}

export function createScopes(): Scopes {
  const changes: { entries: Map<unknown, unknown>; key: unknown; previous: unknown }[] = [];
  let depth = 0;
  return {
    map<Key, Entry>(): ScopedMap<Key, Entry> {
      const entries = new Map<Key, Entry | undefined>();
      return {
        get: (key) => entries.get(key),
        set(key, entry) {
          if (depth > 0) changes.push({ entries, key, previous: entries.get(key) });
          entries.set(key, entry);
        },
      };
    },
    within(action) {
      const mark = changes.length;
      depth++;
      const result = action();
      depth--;
      for (const { entries, key, previous } of changes.splice(mark).reverse()) entries.set(key, previous);
      return result;
    },
  };
}
