/** The tabs, and the listing that each shows. While the source has errors, the last good listing stays, dimmed. */
import { succeeded, type Compiled, type Compiler } from "../compiler.ts";
import { byId } from "../dom.ts";
import { StickyMenu } from "../sticky-menu.ts";
import { ListingView } from "./listing-view.ts";
import { createTabs } from "./tabs.ts";

const STAGES_WITH_TABS = ["optimized", "naive", "wasm"];

export class OutputPane {
  private readonly compiler: Compiler;
  private readonly panel = byId("listing");
  private readonly listing: ListingView;
  private readonly tabs = createTabs(byId("tabs"), () => void this.show());
  private readonly stages = new StickyMenu(byId("stage"), () => void this.show());
  /** The last source that compiled, and whether the editor still holds it. */
  private good?: Compiled;
  private isCurrent = false;
  /** The tab whose listing is in the panel, and how far each of the others was scrolled. */
  private filled?: string;
  private readonly scrolls = new Map<string, readonly [left: number, top: number]>();
  private requests = 0;

  /** `pointed` is told the source lines of the row that the user points at. */
  constructor(compiler: Compiler, pointed: (lines: readonly number[]) => void) {
    this.compiler = compiler;
    this.listing = new ListingView(this.panel, pointed);
  }

  choose(tab: string): void {
    this.tabs.choose(tab);
  }

  light(line: number | undefined): void {
    this.listing.light(line);
  }

  /** Another source was opened, so nothing of the last one stays. */
  reset(): void {
    this.requests++;
    this.good = this.filled = undefined;
    this.scrolls.clear();
    this.panel.classList.remove("stale");
    this.listing.showMessage("Compiling…");
  }

  /** The source was edited, so the line numbers that the listing knows may be wrong. */
  outdate(): void {
    this.isCurrent = false;
    this.listing.untie();
  }

  update(compiled: Compiled): void {
    this.isCurrent = succeeded(compiled);
    this.panel.classList.toggle("stale", !this.isCurrent && this.good !== undefined);
    if (this.isCurrent) {
      this.good = compiled;
      const others = compiled.stages.filter((stage) => !STAGES_WITH_TABS.includes(stage));
      this.stages.offer(others, "specialize");
      void this.show();
    } else if (!this.good) {
      this.listing.showMessage("There is no output until the source compiles.");
    }
  }

  private async show(): Promise<void> {
    const [tab, good, request] = [this.tabs.chosen(), this.good, ++this.requests];
    this.noteScroll();
    byId("stage-tools").hidden = tab !== "stages";
    byId("run").hidden = tab !== "run";
    this.panel.hidden = tab === "run";
    if (tab === "run") {
      this.filled = undefined;
      if (good) this.listing.showMessage("");
    }
    if (!good || tab === "run") return;

    const stage = tab === "stages" ? this.stages.value : tab;
    const asked = tab === "report" ? undefined : this.compiler.worker.call("listing", good.source, stage);
    const text = await asked?.catch((failure: Error) => failure);
    if (request !== this.requests) return;
    this.noteScroll();
    if (text instanceof Error) this.listing.showMessage(`This could not be listed: ${text.message}`);
    else if (text) this.listing.showListing(text);
    else this.listing.showAccount(good.account);
    if (!this.isCurrent) this.listing.untie();
    this.filled = tab;
    this.panel.scrollTo(...(this.scrolls.get(tab) ?? [0, 0]));
  }

  private noteScroll(): void {
    if (this.filled) this.scrolls.set(this.filled, [this.panel.scrollLeft, this.panel.scrollTop]);
  }
}
