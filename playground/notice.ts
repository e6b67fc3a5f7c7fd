/** A short message at the foot of the page, which goes away by itself. */
import { byId, prose } from "./dom.ts";

const [SHOWN_MS, SHOWN_WITH_UNDO_MS] = [5000, 12_000];

let timer = 0;

export function notify(text: string, undo?: () => void): void {
  const [notice, button] = [byId("notice"), byId("undo")];
  byId("notice-text").replaceChildren(...prose(text));
  notice.hidden = false;
  button.hidden = !undo;
  button.onclick = () => {
    notice.hidden = true;
    undo?.();
  };
  clearTimeout(timer);
  timer = window.setTimeout(() => (notice.hidden = true), undo ? SHOWN_WITH_UNDO_MS : SHOWN_MS);
}
