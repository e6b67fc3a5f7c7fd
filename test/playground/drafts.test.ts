/** No draft is lost: not to another tab, to storage that is full, forbidden or damaged, or to a change of format. */
import { afterEach, describe, expect, it, vi } from "vitest";
import { Drafts, newDraft } from "../../playground/documents/drafts.ts";
import { migrate } from "../../playground/documents/migrate.ts";
import { nameOf, namesOf } from "../../playground/documents/names.ts";
import { RELEASED_KEY, RELEASED_SOURCE } from "./released.ts";

afterEach(() => vi.useRealTimers());

function fakeStorage(entries = {}) {
  const items = new Map(Object.entries(entries));
  const used = () => [...items].flat().join("").length;
  const storage = {
    items,
    room: Infinity,
    fill: () => (storage.room = used()),
    get length() {
      return items.size;
    },
    key: (i) => [...items.keys()][i],
    getItem: (key) => items.get(key) ?? null,
    removeItem: (key) => items.delete(key),
    setItem(key, value) {
      const growth = value.length - (items.get(key)?.length ?? -key.length);
      if (used() + growth > storage.room) throw new Error("QuotaExceededError");
      items.set(key, value);
    },
  };
  return storage;
}

/** What a page does as it loads. */
function visit(storage, forked = () => {}) {
  const drafts = new Drafts(() => storage, forked);
  migrate(() => storage, drafts);
  drafts.eraseLongDeleted();
  return drafts;
}

const sourcesOf = (drafts) =>
  drafts
    .all()
    .map(({ source }) => source)
    .sort();

describe("storage", () => {
  it("reads format 2 as it was first written", () => {
    const storage = fakeStorage({ "nk-playground-draft-v2:7-a": '{"changed":7,"deleted":false,"length":4}\na\n\nb' });
    expect(visit(storage).all()).toEqual([{ id: "7-a", source: "a\n\nb", changed: 7, deleted: false }]);
  });

  it("keeps the edits of both tabs when they write to one draft", () => {
    const [storage, draft, forked] = [fakeStorage(), newDraft("start"), vi.fn()];
    const [first, second] = [visit(storage), visit(storage, forked)];
    first.save(draft);
    first.save({ ...draft, source: "first" }, "start");
    second.save({ ...draft, source: "second" }, "start");
    expect(sourcesOf(visit(storage))).toEqual(["first", "second"]);
    expect(forked).toHaveBeenCalledExactlyOnceWith(draft.id, expect.objectContaining({ source: "second" }));
  });

  it("holds edits while storage is full, and saves them when there is room", () => {
    const [storage, old, draft] = [fakeStorage(), newDraft("an old draft"), newDraft("a")];
    const drafts = visit(storage);
    drafts.save(old);
    drafts.save(draft);
    storage.fill();
    drafts.save({ ...draft, source: "ab" }, "a");
    drafts.save({ ...draft, source: "abc" }, "ab");
    expect([drafts.isSaved(draft.id), drafts.get(draft.id).source]).toEqual([false, "abc"]);
    expect(sourcesOf(visit(storage))).toEqual(["a", "an old draft"]);

    drafts.save({ ...old, deleted: true }, old.source);
    expect(drafts.isSaved(old.id)).toBe(true);
    drafts.erase(old.id);
    expect([drafts.unsaved(), sourcesOf(visit(storage))]).toEqual([[], ["abc"]]);
  });

  it("shows whatever is left of a damaged draft, and leaves it as it is", () => {
    const heading = '{"changed":7,"deleted":false,"length":99}\n';
    const texts = ["", "null\nfn a", '{"chang\nfn b', '{"changed":"x"}\nfn c', `${heading}cut sho`];
    const entries = Object.fromEntries(texts.map((text, i) => [`nk-playground-draft-v2:${i}`, text]));
    const storage = fakeStorage(entries);
    const drafts = visit(storage);
    expect(sourcesOf(drafts)).toEqual([...texts.slice(0, -1), "cut sho"].sort());
    expect(drafts.all().every(({ damaged }) => damaged)).toBe(true);
    expect(Object.fromEntries(storage.items)).toEqual(entries);
  });

  it("erases only what was deleted more than 30 days ago", () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const storage = fakeStorage();
    visit(storage).save(newDraft("kept"));
    visit(storage).save({ ...newDraft("deleted"), deleted: true });
    const after = (days) => (vi.setSystemTime(Date.now() + days * 86_400_000), sourcesOf(visit(storage)));
    expect([after(29), after(2)]).toEqual([["deleted", "kept"], ["kept"]]);
  });
});

describe("the source that the release stored", () => {
  it("becomes one draft, however often the page is opened, and stays for the release to read", () => {
    const storage = fakeStorage({ [RELEASED_KEY]: RELEASED_SOURCE });
    visit(storage);
    expect(sourcesOf(visit(storage))).toEqual([RELEASED_SOURCE]);
    expect(storage.getItem(RELEASED_KEY)).toBe(RELEASED_SOURCE);
  });

  it("does not come back over an edit, or once it is erased", () => {
    const storage = fakeStorage({ [RELEASED_KEY]: "old" });
    const [draft] = visit(storage).all();
    visit(storage).save({ ...draft, source: "new" }, "old");
    expect(sourcesOf(visit(storage))).toEqual(["new"]);
    visit(storage).erase(draft.id);
    expect(sourcesOf(visit(storage))).toEqual([]);
  });

  it("is copied again if the release has changed it since", () => {
    const storage = fakeStorage({ [RELEASED_KEY]: "one" });
    visit(storage);
    storage.setItem(RELEASED_KEY, "two");
    expect(sourcesOf(visit(storage))).toEqual(["one", "two"]);
  });

  it("opens when there is no room to copy it", () => {
    const storage = fakeStorage({ [RELEASED_KEY]: RELEASED_SOURCE });
    storage.fill();
    visit(storage);
    expect(sourcesOf(visit(storage))).toEqual([RELEASED_SOURCE]);
  });
});

describe("names", () => {
  it.each([
    ["fn help() {}\nexport fn area() {}\n@simd export kernel θ() {}", "area, θ"],
    ["// export fn old\n/* export fn older */ export const ANSWER = 42;", "ANSWER"],
    ["struct Body {} fn half(", "Body, half"],
    ["\n// Ideas for later\n", "Ideas for later"],
    ["🌊".repeat(40), `${"🌊".repeat(31)}…`],
    [" \n", "Empty draft"],
  ])("%j is called %j", (source, name) => expect(nameOf(source)).toBe(name));

  it("numbers drafts of one name from the oldest", () => {
    const names = namesOf(["2", "1"].map((id) => ({ id, source: "export fn f" })));
    expect(Object.fromEntries(names)).toEqual({ 1: "f", 2: "f (2)" });
  });
});
