/** A tab list that works with the arrow keys, Home and End. */

export interface Tabs {
  readonly chosen: () => string;
  readonly choose: (name: string) => void;
}

export function createTabs(list: HTMLElement, changed: () => void): Tabs {
  const buttons = [...list.querySelectorAll("button")];
  let chosen = buttons[0];
  const mark = (): void => {
    for (const button of buttons) {
      button.setAttribute("aria-selected", String(button === chosen));
      button.tabIndex = button === chosen ? 0 : -1;
    }
  };
  const select = (button: HTMLButtonElement): void => {
    chosen = button;
    mark();
    button.scrollIntoView({ block: "nearest", inline: "nearest" });
    changed();
  };
  for (const button of buttons) button.addEventListener("click", () => select(button));
  list.addEventListener("keydown", (event) => {
    const at = buttons.indexOf(chosen);
    const next = { ArrowRight: (at + 1) % buttons.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    select(buttons.at(next)!);
    chosen.focus();
  });
  mark();
  return {
    chosen: () => chosen.dataset.tab!,
    choose: (name) => select(buttons.find((button) => button.dataset.tab === name)!),
  };
}
