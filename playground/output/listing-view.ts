/** The output pane's rows, each tied to the source lines that it came from. */
import { KINDS, NOTHING_TO_REPORT, type AccountLine } from "../../src/tools/inspect/account.ts";
import { highlight } from "../../src/tools/inspect/highlight.ts";
import { withoutBinaries, type Listing } from "../../src/tools/inspect/listing.ts";
import { element, prose } from "../dom.ts";
import { FILENAME } from "../workers/messages.ts";

const MOST_LINES = 10_000;

export class ListingView {
  private readonly panel: HTMLElement;
  private readonly pointed: (lines: readonly number[]) => void;
  private rows: { readonly node: HTMLElement; readonly lines: readonly number[] }[] = [];
  private current = -1;

  /** `pointed` is told the source lines of the row under the pointer, or that the arrow keys have reached. */
  constructor(panel: HTMLElement, pointed: (lines: readonly number[]) => void) {
    this.panel = panel;
    this.pointed = pointed;
    panel.addEventListener("mouseover", ({ target }) =>
      this.point(this.rows.findIndex(({ node }) => node.contains(target as Node))),
    );
    panel.addEventListener("mouseleave", () => this.point(-1));
    panel.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || this.rows.length === 0) return;
      event.preventDefault();
      this.point(Math.max(0, Math.min(this.rows.length - 1, this.current + step)));
      this.reveal(this.rows[this.current].node);
    });
  }

  showListing({ lines: all }: Listing): void {
    const lines = all.slice(0, MOST_LINES);
    const markup = highlight(lines.map((line) => withoutBinaries(line.text)));
    this.rows = lines.map(({ origins }, i) => ({
      node: Object.assign(element("div", ""), { innerHTML: markup[i] }),
      lines: origins.filter((origin) => origin.file === FILENAME).map((origin) => origin.line),
    }));
    this.show(
      "code",
      all.length > MOST_LINES ? `${all.length - MOST_LINES} more lines. \`nkc inspect\` prints them all.` : "",
    );
  }

  showAccount(account: readonly AccountLine[]): void {
    this.rows = account.map(({ file, line, source, remarks }) => {
      const code = Object.assign(element("span", ""), { innerHTML: highlight([source])[0] });
      const terms = remarks.flatMap(({ kind, message }) => [
        element("dt", KINDS[kind].verdict, KINDS[kind].label),
        element("dd", "", ...prose(message)),
      ]);
      const head = element(
        "div",
        "source",
        element("span", "place", file === FILENAME ? `${line}` : `${file}:${line}`),
        code,
      );
      return {
        node: element("div", "", head, element("dl", "remarks", ...terms)),
        lines: file === FILENAME ? [line] : [],
      };
    });
    this.show("account", account.length === 0 ? NOTHING_TO_REPORT : "");
  }

  showMessage(message: string): void {
    this.rows = [];
    this.show("", message);
  }

  /** Ties the rows to no lines, since the source that they came from has changed. */
  untie(): void {
    this.rows = this.rows.map(({ node }) => ({ node, lines: [] }));
    this.light(undefined);
  }

  /** Lights the rows that came from a source line. */
  light(line: number | undefined): void {
    const lit = this.rows.filter(({ node, lines }) =>
      node.classList.toggle("lit", line !== undefined && lines.includes(line)),
    );
    if (lit.length > 0 && !lit.some(({ node }) => this.isVisible(node))) this.reveal(lit[0].node);
  }

  private show(className: string, footnote: string): void {
    this.current = -1;
    this.panel.replaceChildren(element("div", className, ...this.rows.map(({ node }) => node)));
    if (footnote) this.panel.append(element("p", "empty", ...prose(footnote)));
  }

  private point(index: number): void {
    this.current = index;
    const lines = this.rows[index]?.lines ?? [];
    this.rows.forEach(({ node }, i) => {
      node.classList.toggle("current", i === index);
      node.classList.toggle("lit", i === index && lines.length > 0);
    });
    this.pointed(lines);
  }

  private isVisible(node: HTMLElement): boolean {
    const [row, panel] = [node.getBoundingClientRect(), this.panel.getBoundingClientRect()];
    return row.top >= panel.top && row.bottom <= panel.bottom;
  }

  private reveal(node: HTMLElement): void {
    if (this.isVisible(node)) return;
    this.panel.scrollTop +=
      node.getBoundingClientRect().top - this.panel.getBoundingClientRect().top - this.panel.clientHeight / 3;
  }
}
