/** The Run tab: starting and stopping a race, its chart, and what a function prints. */
import { expect, it } from "vitest";
import { PATIENCE, showTab, textOf, type, usePlayground, write } from "./playground.ts";

const open = usePlayground();
const SPIN = 'export fn spin(x: f64): f64 { print("start"); let y = x; while (y > 0) y = sqrt(y); return y; }';

const finished = (page) => textOf(page, "#progress").toContain("The results are identical");

it("races what was typed when Race is pressed before it has compiled", async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const before = (page) => page.context().route("**/compiler-worker.js", (route) => held.then(() => route.continue()));
  const page = await open({ before });
  await type(page, "export fn first(a: f64): f64 = a + 1;");
  await page.click("#race");
  await textOf(page, "#race").toBe("Stop");
  release();
  await finished(page);

  await type(page, "export fn second(b: f64): f64 = b + 2;");
  await page.keyboard.press("ControlOrMeta+Enter");
  await finished(page);
  expect(await page.locator("#notes").innerText()).toContain("b = ");
});

it("clears the chart when Elements changes, and races at the new size", async () => {
  const page = await open();
  await write(page, "@simd export kernel double(mut xs: f32[], ys: f32[]) { xs = ys * 2; }");
  await page.click("#race");
  await finished(page);
  expect(await page.locator("#bars .name").allInnerTexts()).toEqual(["Naive", "Optimized", "SIMD", "SIMD, no heap"]);
  expect(await page.locator("#bars .time").count()).toBe(4);
  await page.selectOption("#size", "100");
  expect(await page.locator("#bars .time").count()).toBe(0);
  await page.click("#race");
  // On a very busy machine, the race may settle for fewer.
  await textOf(page, "#notes").toMatch(/xs = (100|\d\d?) of f32/);
});

it("keeps the chosen function through a typo, and says meanwhile that there are errors", async () => {
  const page = await open();
  const source = (name, body) => `export fn ${name}(x: f64): f64 = ${body};\nexport fn last(x: f64): f64 = x;`;
  await write(page, source("first", "x"));
  await showTab(page, "Run");
  await page.selectOption("#function", "first");
  await write(page, source("first", "y"), "1 error");
  await textOf(page, "#progress").toContain("until the errors in the source are fixed");
  await page.click("#race");
  await textOf(page, "#race").toBe("Race");
  await textOf(page, "#progress").toContain("until the errors in the source are fixed");
  await write(page, source("firs", "x"));
  await write(page, source("first", "x + 1"));
  expect(await page.inputValue("#function")).toBe("first");

  await write(page, "export const a = 1;");
  await textOf(page, "#progress").toBe("There is no exported function to run.");
});

it("races an export named `then`", async () => {
  const page = await open();
  await write(page, "export fn then(x: f64): f64 = x + 1;");
  await page.click("#race");
  await finished(page);
});

it("starts and stops with Ctrl+Enter wherever the focus is, even a call that never ends", async () => {
  const page = await open();
  await write(page, SPIN);
  await page.keyboard.press("ControlOrMeta+F");
  for (const selector of [".cm-content", ".cm-search [name=search]", "#documents", "#new", "[data-tab=run]"]) {
    await page.locator(selector).press("ControlOrMeta+Enter");
    await textOf(page, "#printed").toBe("start\n");
    await page.keyboard.press("ControlOrMeta+Enter");
    await textOf(page, "#progress").toBe("Stopped.");
  }
  expect(await page.locator(".cm-content").innerText()).toBe(SPIN);
  await expect.poll(() => page.workers().filter((worker) => worker.url().includes("runner")), PATIENCE).toEqual([]);
});

it("shows a bounded part of what one call prints, as text, and races without it", async () => {
  const page = await open();
  const body = 'print("<b>", v, -0.0); print(generate(900, i => f64(i) / 7)); for (const i of 0..1000) print(i);';
  await write(page, `export kernel talk(v: vec2 = [1, 2]) { ${body} }`);
  await page.click("#race");
  await finished(page);
  const lines = (await page.locator("#printed").textContent()).trimEnd().split("\n");
  expect([lines.length, lines[0], lines[1].length, lines.at(-1)]).toEqual([200, "<b> [1, 2] -0", 501, "197"]);
  expect(await page.locator("#untold").innerText()).toBe("And 802 more lines.");
  expect(await page.locator("#notes").innerText()).toContain("Printing is silenced");
});

it("runs a function once, and shows its values, or what it printed before it threw", async () => {
  const page = await open();
  await write(page, "export kernel fill(mut xs: i32[]): i32 { xs = 7; return xs.length; }");
  await showTab(page, "Run");
  await page.click("#once");
  await textOf(page, "#values").toMatch(/xs after\s+\[7(, 7){9}\]\s+result\s+10$/);

  await write(page, 'export kernel fail(x: f64) { print("so far"); assert(x < 0, "too high"); }');
  await page.click("#once");
  await textOf(page, "#values").toMatch(/threw\s+RangeError: main.nk:1: too high/);
  expect(await page.locator("#printed").textContent()).toBe("so far\n");
  await page.click("#race");
  await textOf(page, "#progress").toMatch(/^On made-up arguments, fail threw RangeError: main.nk:1: too high/);
});
