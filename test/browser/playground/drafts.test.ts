/** The page keeps the user's work, apart from examples and links. */
import fs from "node:fs";
import { expect, it } from "vitest";
import { RELEASED_KEY, RELEASED_LINK, RELEASED_SOURCE } from "../../playground/released.ts";
import { openExample, PATIENCE, sourceOf, textOf, type, usePlayground } from "./playground.ts";

const visit = usePlayground();
const open = (options) => visit({ compiles: false, ...options });
const [MINE, OTHER] = ["export fn mine(x: f64): f64 = x;", "export fn other(x: f64): f64 = -x;"];

const listed = (page, group = "Your drafts") =>
  expect.poll(() => page.locator(`optgroup[label="${group}"] option`).allTextContents(), PATIENCE);
const choose = (page, label) => page.selectOption("#documents", { label });

async function secondTab(page, fragment = "") {
  const tab = await page.context().newPage();
  await tab.goto(new URL(`/${fragment}`, page.url()).href);
  return tab;
}

it("keeps a draft when an example is picked and the page reloaded", async () => {
  const page = await open();
  await type(page, MINE);
  await openExample(page, "sobel");
  await page.reload();
  await sourceOf(page).toContain("Edge detection");
  await listed(page).toEqual(["mine"]);
  await choose(page, "mine");
  await sourceOf(page).toBe(MINE);
  await page.reload();
  await sourceOf(page).toBe(MINE);
});

it("starts a draft from an edited example or from nothing, and undo stays within it", async () => {
  const page = await open();
  await openExample(page, "sobel");
  await page.locator(".cm-content").press("Enter");
  await page.click("#new");
  await page.keyboard.press("ControlOrMeta+Z");
  await sourceOf(page).toBe("");
  await type(page, MINE);
  await listed(page).toEqual(["mine", "edges"]);
  await openExample(page, "sobel");
  await sourceOf(page).toMatch(/^\/\/ Edge detection/);
});

it("keeps a draft when a link is edited in a second tab", async () => {
  const page = await open();
  await type(page, MINE);
  const tab = await secondTab(page, RELEASED_LINK);
  await sourceOf(tab).toBe(RELEASED_SOURCE);
  await listed(tab).toEqual(["mine"]);
  await tab.locator(".cm-content").press("Space");
  await listed(page).toEqual(["halve", "mine"]);
  await Promise.all([page.reload(), tab.reload()]);
  await sourceOf(page).toBe(MINE);
  await sourceOf(tab).toBe(` ${RELEASED_SOURCE}`);
});

it("shows in each tab the edits that the other makes to the same draft", async () => {
  const page = await open();
  await type(page, MINE);
  const tab = await secondTab(page);
  await sourceOf(tab).toBe(MINE);
  await type(tab, OTHER);
  await sourceOf(page).toBe(OTHER);
  await type(page, `${OTHER} // more`);
  await sourceOf(tab).toBe(`${OTHER} // more`);
  await listed(tab).toEqual(["other"]);
});

it("keeps both when a tab edits a draft that it has not seen change", async () => {
  const page = await open();
  await type(page, "export fn start() {}");
  const tab = await secondTab(page);
  await page.addInitScript(() => addEventListener("storage", (event) => event.stopImmediatePropagation()));
  await page.reload();
  await sourceOf(tab).toContain("start");
  await sourceOf(page).toContain("start");
  await type(tab, OTHER);
  await page.waitForFunction(() => Object.values(localStorage).join().includes("other"), null, { polling: 20 });
  await type(page, MINE);
  await textOf(page, "#notice").toContain("Another tab changed this draft");
  await type(page, `${MINE} // more`);
  await listed(tab).toEqual(["mine", "other"]);
  await sourceOf(tab).toBe(OTHER);
});

it("brings back a deleted draft, at once or after a reload, and an erased one at once", async () => {
  const page = await open();
  await type(page, MINE);
  await page.click("#delete");
  await listed(page).toEqual([]);
  await page.click("#undo");
  await sourceOf(page).toBe(MINE);

  await page.click("#delete");
  await page.reload();
  await listed(page, "Deleted drafts").toEqual(["mine"]);
  await choose(page, "mine");
  await page.click("#erase");
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
  await page.click("#undo");
  await page.click("#restore");
  await listed(page).toEqual(["mine"]);
  await sourceOf(page).toBe(MINE);
});

it("opens the source that the release stored", async () => {
  const page = await open({ stored: { [RELEASED_KEY]: RELEASED_SOURCE } });
  await sourceOf(page).toBe(RELEASED_SOURCE);
  await page.reload();
  await listed(page).toEqual(["halve"]);
});

it("says that storage is full, holds the draft across a reload, and saves it once there is room", async () => {
  const page = await open();
  await page.evaluate(() => {
    for (let size = 2 ** 22, key = 0; size >= 1;) {
      try {
        localStorage.setItem(key++, "x".repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await type(page, MINE);
  await textOf(page, "#warning").toContain("full or blocked");
  const dialogs = [];
  page.on("dialog", (dialog) => (dialogs.push(dialog.type()), dialog.accept()));
  await page.reload();
  await sourceOf(page).toBe(MINE);
  await listed(page).toEqual(["mine (not saved)"]);
  expect(dialogs).toEqual(["beforeunload"]);

  await page.evaluate(() => localStorage.clear());
  await type(page, OTHER);
  await listed(page).toEqual(["other"]);
  expect(await page.locator("#warning").isHidden()).toBe(true);
});

it("works where storage is forbidden, and offers the source as a file", async () => {
  const forbid = () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("Access is denied.", "SecurityError");
      },
    });
  const page = await open({ before: (page) => page.addInitScript(forbid) });
  await type(page, MINE);
  await openExample(page, "sobel");
  await choose(page, "mine (not saved)");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  expect([download.suggestedFilename(), fs.readFileSync(await download.path(), "utf8")]).toEqual(["main.nk", MINE]);
});

it("shows what is left of a damaged draft, and says so", async () => {
  const page = await open({ stored: { "nk-playground-draft-v2:1": `{"chan\n${MINE}` } });
  await sourceOf(page).toContain(MINE);
  await listed(page).toEqual(["mine (damaged)"]);
  await textOf(page, "#warning").toContain("damaged");
});
