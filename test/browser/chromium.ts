/** Opens pages in the Chromium that is installed on the machine. */
import fs from "node:fs";
import path from "node:path";
import { chromium, type Browser, type BrowserContextOptions, type Page } from "playwright-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";

export interface OpenPage {
  readonly page: Page;
  /** What the page has thrown and not caught. */
  readonly errors: readonly string[];
}

/** Starts one browser for the test file, and gives a function that opens a page for the length of a test. */
export function useChromium(): (url: string, options?: BrowserContextOptions) => Promise<OpenPage> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
  });
  afterAll(() => browser?.close());
  return async (url, options) => {
    const page = await browser.newPage(options);
    // Only the test's own time-out applies, so that a slow machine fails nothing.
    page.setDefaultTimeout(0);
    const errors: string[] = [];
    onTestFinished(() => page.close());
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(url);
    return { page, errors };
  };
}

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error("These tests need `chromium` on the PATH, or its path in CHROMIUM.");
  return found;
}
