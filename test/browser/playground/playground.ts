/** The playground as a user meets it: served by the real command, and worked with the keyboard and the pointer. */
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { commandPath } from "../../support/built.ts";
import { useChromium } from "../chromium.ts";

export const PATIENCE = { timeout: 60_000 };

/** Starts `nkc playground` for the test file. `address` is set once the tests begin. */
export function useServer(): { address: string } {
  const served = { address: "" };
  let server: ChildProcess;
  beforeAll(async () => {
    server = spawn(process.execPath, [commandPath(), "playground", "--port", "0"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    served.address = String((await once(server.stdout!, "data"))[0]).match(/http:\/\/127\.0\.0\.1:\d+\//)![0];
  });
  afterAll(() => void server.kill());
  return served;
}

interface Visit extends BrowserContextOptions {
  readonly fragment?: string;
  /** What `localStorage` holds already. */
  readonly stored?: Record<string, string>;
  /** Prepares the page before it loads. */
  readonly before?: (page: Page) => Promise<unknown>;
  /** The compiler is most of the time that a load takes, so a test that needs none can keep it from starting. */
  readonly compiles?: boolean;
}

/** Gives a function that opens the playground in a browser of its own storage. A test fails if its page throws. */
export function usePlayground(): (visit?: Visit) => Promise<Page> {
  const [served, open] = [useServer(), useChromium()];
  return async ({ fragment = "", stored = {}, before, compiles = true, ...options } = {}) => {
    const localStorage = Object.entries(stored).map(([name, value]) => ({ name, value }));
    const origins = localStorage.length > 0 ? [{ origin: new URL(served.address).origin, localStorage }] : [];
    const { page, errors } = await open("about:blank", { ...options, storageState: { cookies: [], origins } });
    onTestFinished(() => expect(errors).toEqual([]));
    if (!compiles) {
      await page.context().route("**/compiler-worker.js", (route) => route.fulfill({ contentType: "text/javascript" }));
    }
    await before?.(page);
    await page.goto(served.address + fragment);
    await page.locator("#documents option").first().waitFor({ state: "attached" });
    return page;
  };
}

export const textOf = (page: Page, selector: string) => expect.poll(() => page.locator(selector).innerText(), PATIENCE);

export const readSource = (page: Page): Promise<string> =>
  page.locator(".cm-content").evaluate((editor) => {
    if (editor.querySelector(".cm-placeholder")) return "";
    return Array.from(editor.querySelectorAll(".cm-line"), (line) => line.textContent).join("\n");
  });

export const sourceOf = (page: Page) => expect.poll(() => readSource(page), PATIENCE);

/** Replaces the source, and does not wait for the compiler. */
export async function type(page: Page, source: string): Promise<void> {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(source);
  await sourceOf(page).toBe(source);
}

export async function write(page: Page, source: string, status = "Compiled"): Promise<void> {
  await type(page, source);
  await textOf(page, "#status").toBe(status);
}

export async function openExample(page: Page, name: string): Promise<void> {
  await page.selectOption("#documents", `example:${name}`);
}

export const showTab = (page: Page, name: string): Promise<void> => page.getByRole("tab", { name }).click();

/** Moves the pointer onto the first place in the editor that has `text`. */
export async function pointAt(page: Page, text: string): Promise<void> {
  const { x, y } = await page.locator(".cm-content").evaluate((editor, text) => {
    const nodes = document.createTreeWalker(editor, NodeFilter.SHOW_TEXT);
    while (nodes.nextNode() && !nodes.currentNode.textContent!.includes(text));
    const [range, start] = [new Range(), nodes.currentNode.textContent!.indexOf(text)];
    range.setStart(nodes.currentNode, start);
    range.setEnd(nodes.currentNode, start + 1);
    const { left, top, width, height } = range.getBoundingClientRect();
    return { x: left + width / 2, y: top + height / 2 };
  }, text);
  await page.mouse.move(x, y, { steps: 2 });
}
