/** Race and Share in the Firefox that is installed. Playwright needs its own build of it, so Puppeteer drives this one. */
import puppeteer from "puppeteer-core";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { decodeLink } from "../../../playground/documents/link.ts";
import { RELEASED_LINK, RELEASED_SOURCE } from "../../playground/released.ts";
import { findProgram } from "../find-program.ts";
import { PATIENCE, useServer } from "./playground.ts";

const served = useServer();
let browser;

beforeAll(async () => {
  const executablePath = findProgram("FIREFOX", ["firefox-esr", "firefox"]);
  browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 0 });
});
afterAll(() => browser?.close());

async function open(fragment = "") {
  const context = await browser.createBrowserContext();
  onTestFinished(() => context.close());
  const page = await context.newPage();
  page.setDefaultTimeout(0);
  await page.goto(served.address + fragment);
  await page.waitForSelector("#documents option");
  return page;
}

const textsOf = (page, selector) => page.$$eval(selector, (found) => found.map(({ textContent }) => textContent));
const textOf = (page, selector) => expect.poll(async () => (await textsOf(page, selector)).join("\n"), PATIENCE);

it("opens a link that the release made, and races it in every style", async () => {
  const page = await open(RELEASED_LINK);
  await textOf(page, ".cm-line").toBe(RELEASED_SOURCE);
  await page.click("#race");
  await textOf(page, "#progress").toContain("A longer bar is faster");
  expect(await textsOf(page, "#bars .name")).toEqual(["Naive", "Optimized", "SIMD", "SIMD, no heap"]);
  await textOf(page, "#bars .time").toMatch(/^([\d.]+ [nµm]s\n?){4}$/);
});

it("shares a draft as a link, and goes Back from a link to the draft", async () => {
  const page = await open();
  const source = "export const θ = 1;";
  await page.click("#new");
  await page.keyboard.type(source);
  await page.click("#share");
  await textOf(page, "#notice-text").toContain("The link is");
  const fragment = await page.evaluate(() => location.hash);
  expect(await decodeLink(fragment)).toEqual({ source });

  await page.evaluate((link) => void (location.hash = link), RELEASED_LINK);
  await textOf(page, ".cm-line").toBe(RELEASED_SOURCE);
  await page.evaluate(() => history.back());
  await textOf(page, ".cm-line").toBe(source);
  await textOf(await open(fragment), ".cm-line").toBe(source);
});
