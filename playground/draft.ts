/** Keeps the source across a reload. Where storage is forbidden or full, the page works without it. */

const KEY = "nk-playground-source-v1";

export function loadDraft(): string | undefined {
  try {
    return localStorage.getItem(KEY) ?? undefined;
  } catch {
    return undefined;
  }
}

/** False if it could not be kept. */
export function saveDraft(source: string): boolean {
  try {
    localStorage.setItem(KEY, source);
    return true;
  } catch {
    return false;
  }
}
