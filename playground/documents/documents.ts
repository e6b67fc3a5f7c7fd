/**
 * Which source is open in this tab: an example, a link or a draft. Only drafts are ever written to, and editing anything
 * else starts one. Each entry of the tab's history remembers what it had open, for a reload, Back and Forward.
 */
import { notify } from "../notice.ts";
import { Drafts, newDraft, type Draft, type Unsaved } from "./drafts.ts";
import { examples } from "./examples.ts";
import { decodeLink, encodeLink } from "./link.ts";
import { migrate } from "./migrate.ts";

export interface Place {
  readonly kind: "example" | "draft" | "link" | "blank";
  /** An example's name, or a draft's id. */
  readonly id: string;
}

export interface Document extends Place {
  readonly source: string;
}

export interface DocumentEvents {
  /** Another source belongs in the editor. */
  opened(source: string): void;
  /** Another tab has edited the open draft. */
  followed(source: string): void;
  /** What is open, or the list of drafts, may have changed. */
  updated(): void;
}

/** What `history.state` holds. It outlasts a reload even where storage is refused, so it carries the unsaved drafts. */
interface Entry {
  readonly place?: Place;
  readonly unsaved?: readonly Unsaved[];
}

export const BLANK: Place = { kind: "blank", id: "" };
const FIRST_EXAMPLE: Place = { kind: "example", id: "tour" };

const storage = (): Storage => localStorage;
const currentEntry = (): Entry => (history.state as Entry | null) ?? {};

export class Documents {
  readonly drafts = new Drafts(storage, (from, to) => this.forked(from, to));
  current: Document = { ...BLANK, source: "" };
  private readonly events: DocumentEvents;
  /** The link that the address holds, until the source is no longer the link's. */
  private fragment = "";
  private arrivals = 0;

  constructor(events: DocumentEvents) {
    this.events = events;
  }

  async start(): Promise<void> {
    for (const { draft, base } of currentEntry().unsaved ?? []) this.drafts.save(draft, base);
    migrate(storage, this.drafts);
    this.drafts.eraseLongDeleted();
    window.addEventListener("popstate", () => void this.arrive());
    window.addEventListener("storage", () => this.follow());
    // A page that Back brings out of the browser's cache has missed the events of other tabs.
    window.addEventListener("pageshow", ({ persisted }) => persisted && this.follow());
    window.addEventListener("beforeunload", (event) => {
      if (this.drafts.unsaved().length === 0) return;
      this.remember();
      event.preventDefault();
    });
    await this.arrive();
  }

  open(place: Place): void {
    const found = this.find(place);
    if (!found) return this.events.updated();
    this.leaveLink();
    this.show(found);
  }

  edit(source: string): void {
    const before = this.current;
    this.leaveLink();
    const draft = before.kind === "draft" ? { ...newDraft(source), id: before.id } : newDraft(source);
    this.current = { kind: "draft", id: draft.id, source };
    this.drafts.save(draft, before.source);
    this.settle();
  }

  setDeleted(id: string, deleted: boolean): void {
    const draft = this.drafts.get(id);
    if (draft) this.drafts.save({ ...draft, deleted, changed: Date.now() }, draft.source);
    this.open(deleted ? this.latest() : { kind: "draft", id });
  }

  erase(id: string): void {
    this.drafts.erase(id);
    this.open(this.latest());
  }

  /** Brings back a draft that was erased. */
  recover(draft: Draft): void {
    this.drafts.save(draft);
    this.open({ kind: "draft", id: draft.id });
  }

  /** Gives the link, and puts it in the address bar unless the source has changed meanwhile. */
  async share(): Promise<string> {
    const shared = this.current;
    const fragment = await encodeLink(shared.source);
    if (shared === this.current) {
      this.fragment = fragment;
      this.remember();
    }
    return new URL(fragment, location.href).href;
  }

  /** Opens what the address and its entry in the history ask for. */
  private async arrive(): Promise<void> {
    const [arrival, { place }, { hash }] = [++this.arrivals, currentEntry(), location];
    const link = await decodeLink(hash);
    if (arrival !== this.arrivals) return;
    this.fragment = hash;
    const remembered = place && this.find(place);
    if (link && "source" in link) {
      const wasSharedHere = remembered?.source === link.source;
      return this.show(wasSharedHere ? remembered : { kind: "link", id: "", source: link.source });
    }
    this.show(remembered ?? this.find(this.latest())!);
    if (link) notify(link.problem);
  }

  private find({ kind, id }: Place): Document | undefined {
    const source = { example: examples.get(id), draft: this.drafts.get(id)?.source, link: undefined, blank: "" }[kind];
    return source === undefined ? undefined : { kind, id, source };
  }

  private latest(): Place {
    const draft = this.drafts.all().find(({ deleted }) => !deleted);
    return draft ? { kind: "draft", id: draft.id } : FIRST_EXAMPLE;
  }

  private show(document: Document): void {
    this.current = document;
    this.events.opened(document.source);
    this.settle();
  }

  /** Someone else's link keeps its entry in the history, so Back returns to it. */
  private leaveLink(): void {
    if (this.current.kind === "link") history.pushState(null, "", location.pathname + location.search);
    this.fragment = "";
  }

  /** Takes in what another tab has stored. */
  private follow(): void {
    this.drafts.retry();
    const { kind, id, source } = this.current;
    const stored = this.drafts.get(id);
    if (kind === "draft" && !stored) {
      // It was erased, or storage was cleared. The text stays in the editor, and editing it starts a draft.
      this.current = { ...BLANK, source };
    } else if (kind === "draft" && stored && stored.source !== source) {
      [this.current, this.fragment] = [{ kind, id, source: stored.source }, ""];
      this.events.followed(stored.source);
    }
    this.settle();
  }

  private forked(from: string, { id }: Draft): void {
    if (this.current.id === from) this.current = { ...this.current, id };
    notify("Another tab changed this draft too, so your edits here are a draft of their own.");
  }

  private settle(): void {
    this.remember();
    this.events.updated();
  }

  private remember(): void {
    const { kind, id } = this.current;
    const entry: Entry = { place: { kind, id }, unsaved: this.drafts.unsaved() };
    // Browsers limit how often the history may be written to, so most keystrokes leave it alone.
    if (location.hash === this.fragment && JSON.stringify(entry) === JSON.stringify(history.state)) return;
    try {
      history.replaceState(entry, "", location.pathname + location.search + this.fragment);
    } catch {
      // Over that limit. The next change writes it, and so does leaving the page with an unsaved draft.
    }
  }
}
