/**
 * Format 1 of the storage is one source, as plain text under one key. It is copied into a draft and left where it is,
 * because a project with an older nkc may serve its playground at the same address.
 */
import type { Drafts } from "./drafts.ts";

const SOURCE_KEY = "nk-playground-source-v1";
/** Names the last source that was copied, so that a draft which the user erased stays erased. */
const COPIED_KEY = "nk-playground-source-v1-copied";

export function migrate(storage: () => Storage, drafts: Drafts): void {
  try {
    const source = storage().getItem(SOURCE_KEY);
    if (!source) return;
    // Two tabs that migrate at once make the same draft.
    const id = `0-${source.length}-${hashOf(source)}`;
    if (storage().getItem(COPIED_KEY) === id) return;
    if (!drafts.get(id)) drafts.save({ id, source, changed: Date.now(), deleted: false });
    if (drafts.isSaved(id)) storage().setItem(COPIED_KEY, id);
  } catch {
    // Storage is forbidden or full. The source stays under its key, and the next visit tries again.
  }
}

function hashOf(text: string): string {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) >>> 0;
  return hash.toString(36);
}
