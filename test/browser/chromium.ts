/** Opens pages in the Chromium that is installed on the machine. */
import { chromium, type Browser, type BrowserContextOptions, type Page } from "playwright-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { findProgram } from "./find-program.ts";

export interface OpenPage {
  readonly page: Page;
  /** What the page has thrown and not caught. */
  readonly errors: readonly string[];
}

/** Starts one browser for the test file, and gives a function that opens a page for the length of a test. */
export function useChromium(): (url: string, options?: BrowserContextOptions) => Promise<OpenPage> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: findProgram("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    });
  });
  afterAll(() => browser?.close());
  return async (url, options) => {
    const context = await browser.newContext(options);
    // Only the test's own time-out applies, so that a slow machine fails nothing.
    context.setDefaultTimeout(0);
    const page = await context.newPage();
    const errors: string[] = [];
    onTestFinished(() => context.close());
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(url);
    return { page, errors };
  };
}
