/** The menu of drafts and examples, the buttons that act on the open one, and what the page says about its safety. */
import { byId } from "../dom.ts";
import { notify } from "../notice.ts";
import { BLANK, type Documents, type Place } from "./documents.ts";
import { DAYS_KEPT_DELETED, type Draft } from "./drafts.ts";
import { examples } from "./examples.ts";
import { nameOf, namesOf } from "./names.ts";

interface Choice extends Place {
  readonly label: string;
}

const UNSAVED = "This browser's storage is full or blocked. Drafts marked “not saved” will be lost with this tab.";
const DAMAGED = "This draft was damaged in the browser's storage. Here is all that is left of it.";

export class DocumentControls {
  private readonly documents: Documents;
  private readonly menu = byId<HTMLSelectElement>("documents");
  private choices: readonly Choice[] = [];

  constructor(documents: Documents) {
    this.documents = documents;
    this.menu.addEventListener("change", () => documents.open(this.choices[this.menu.selectedIndex]));
    byId("new").addEventListener("click", () => documents.open(BLANK));
    byId("delete").addEventListener("click", () => this.delete());
    byId("restore").addEventListener("click", () => documents.setDeleted(documents.current.id, false));
    byId("erase").addEventListener("click", () => this.erase());
    byId("download").addEventListener("click", () => this.download());
    byId("share").addEventListener("click", () => void this.share());
  }

  update(): void {
    const draft = this.openDraft();
    this.fillMenu();
    byId("delete").hidden = !draft || draft.deleted;
    byId("restore").hidden = byId("erase").hidden = !draft?.deleted;
    byId("kept").textContent = this.whereKept(draft);
    const warning = this.documents.drafts.unsaved().length > 0 ? UNSAVED : draft?.damaged ? DAMAGED : "";
    byId("warning").hidden = warning === "";
    if (byId("warning-text").textContent !== warning) byId("warning-text").textContent = warning;
  }

  private openDraft(): Draft | undefined {
    const { current, drafts } = this.documents;
    return current.kind === "draft" ? drafts.get(current.id) : undefined;
  }

  private fillMenu(): void {
    const { current, drafts } = this.documents;
    const all = drafts.all();
    const listed = (deleted: boolean): Choice[] => {
      const some = all.filter((draft) => draft.deleted === deleted);
      const names = namesOf(some);
      return some.map(({ id, damaged }) => {
        const trouble = !drafts.isSaved(id) ? " (not saved)" : damaged ? " (damaged)" : "";
        return { kind: "draft", id, label: names.get(id) + trouble };
      });
    };
    const groups: [string, Choice[]][] = [
      ["Shared link", current.kind === "link" ? [{ kind: "link", id: "", label: nameOf(current.source) }] : []],
      ["Your drafts", [...(current.kind === "blank" ? [{ ...BLANK, label: "New draft" }] : []), ...listed(false)]],
      ["Examples", Array.from(examples.keys(), (id) => ({ kind: "example", id, label: id.replaceAll("-", " ") }))],
      ["Deleted drafts", listed(true)],
    ];
    this.choices = groups.flatMap(([, choices]) => choices);
    const filled = groups.filter(([, choices]) => choices.length > 0);
    this.menu.replaceChildren(...filled.map(([label, choices]) => optionGroup(label, choices)));
    this.menu.selectedIndex = this.choices.findIndex(({ kind, id }) => kind === current.kind && id === current.id);
  }

  private whereKept(draft: Draft | undefined): string {
    const { current, drafts } = this.documents;
    if (current.kind === "example") return "An example. Editing it starts a draft.";
    if (current.kind === "link") return "A shared link. Editing it starts a draft.";
    if (!draft) return current.source === "" ? "Typing starts a draft." : "Erased in another tab. Edit it to keep it.";
    if (!drafts.isSaved(draft.id)) return "This draft is not saved.";
    return draft.deleted ? `Deleted, and kept for ${DAYS_KEPT_DELETED} days.` : "Your draft, saved in this browser.";
  }

  private delete(): void {
    const { id, source } = this.documents.current;
    this.documents.setDeleted(id, true);
    notify(`Deleted “${nameOf(source)}”.`, () => this.documents.setDeleted(id, false));
  }

  private erase(): void {
    const draft = this.openDraft();
    if (!draft) return;
    this.documents.erase(draft.id);
    notify(`Erased “${nameOf(draft.source)}”.`, () => this.documents.recover(draft));
  }

  private download(): void {
    const href = URL.createObjectURL(new Blob([this.documents.current.source]));
    Object.assign(document.createElement("a"), { href, download: "main.nk" }).click();
  }

  private async share(): Promise<void> {
    const link = await this.documents.share();
    try {
      await navigator.clipboard.writeText(link);
      notify("The link is copied.");
    } catch {
      notify("The link is in the address bar.");
    }
  }
}

function optionGroup(label: string, choices: readonly Choice[]): HTMLOptGroupElement {
  const group = Object.assign(document.createElement("optgroup"), { label });
  group.append(...choices.map((choice) => new Option(choice.label, `${choice.kind}:${choice.id}`)));
  return group;
}
