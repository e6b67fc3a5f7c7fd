/** The listings, and the lines that light their counterparts. */
import { expect, it } from "vitest";
import { openExample, PATIENCE, pointAt, showTab, textOf, usePlayground, write } from "./playground.ts";

const open = usePlayground();
const TWO_LINES = "export fn wave(v: vec2): f64 = sin(v.x);\nexport fn root(x: f64): f64 = sqrt(x);";

const litIn = (page, pane) =>
  expect.poll(async () => (await page.locator(`${pane} .lit`).allInnerTexts()).join(), PATIENCE);
const rowWith = (page, hasText) => page.locator("#listing .code > div", { hasText }).first();

it("compiles what is typed, and shows every stage as text", async () => {
  const page = await open();
  await write(page, '/// </script><img src=x onerror="document.title=1">\nexport fn halve(v: vec2): vec2 = v / 2;');
  await textOf(page, "#listing").toContain("export function halve");
  expect(await page.locator("#listing").innerText()).toContain("script><img src=x");
  expect(await page.locator("#listing img").count()).toBe(0);

  await page.getByRole("tab", { name: "Optimized" }).focus();
  await page.keyboard.press("ArrowRight");
  await textOf(page, "#listing").toContain("class ");
  await showTab(page, "Stages");
  await textOf(page, "#listing").toContain("multiply(v.x, 0.5)");
});

it("lights the counterpart of a line on either side, but not while there is an error", async () => {
  const page = await open();
  await write(page, TWO_LINES);
  await rowWith(page, "Math.sin").hover();
  await litIn(page, "#editor").toContain("wave");
  await pointAt(page, "root");
  await litIn(page, "#listing").toContain("Math.sqrt");

  await write(page, `const broken = missing;\n${TWO_LINES}`, "1 error");
  for (const tab of ["Optimized", "Naive"]) {
    await showTab(page, tab);
    await textOf(page, "#listing").toContain(tab === "Naive" ? "class " : "Math.sin");
    await pointAt(page, "wave");
    await litIn(page, "#editor").toContain("wave");
    await litIn(page, "#listing").toBe("");
    await rowWith(page, "Math.sin").hover();
    await litIn(page, "main").toBe("");
  }

  await write(page, `const mended = 1;\n${TWO_LINES}`);
  await expect
    .poll(async () => (await rowWith(page, "Math.sin").hover(), page.locator("#editor .lit").allInnerTexts()), PATIENCE)
    .toEqual([expect.stringContaining("wave")]);
});

it("lights the lines of an inlined helper, and of a body in WebAssembly", async () => {
  const page = await open();
  const helper = "fn scaled(x: f32): f32 {\n  return x * 4321;\n}";
  await write(
    page,
    `${helper}\n@simd export kernel run(mut xs: f32[]) {\n  for (mut x of xs) {\n    x = sqrt(scaled(x));\n  }\n}`,
  );
  await textOf(page, "#listing").toContain("4321");
  await pointAt(page, "4321");
  await litIn(page, "#listing").toContain("4321");

  await showTab(page, "WebAssembly");
  await textOf(page, "#listing").toContain("f32x4.sqrt");
  await pointAt(page, "sqrt");
  await litIn(page, "#listing").toContain("f32x4.sqrt");
  await pointAt(page, "4321");
  await litIn(page, "#listing").toContain("f32x4.mul");
});

it("keeps each tab's scroll position, and starts another example at the top", async () => {
  const page = await open();
  const scrolled = () => page.locator("#listing").evaluate(({ scrollTop }) => scrollTop);
  await textOf(page, "#listing").toContain("function blend");
  await page.locator("#listing").evaluate((listing) => listing.scrollTo(0, 600));
  await showTab(page, "Naive");
  await textOf(page, "#listing").toContain("class Vec");
  expect(await scrolled()).toBe(0);
  await showTab(page, "Run");
  await showTab(page, "Optimized");
  await expect.poll(scrolled, PATIENCE).toBe(600);

  await openExample(page, "verlet");
  await textOf(page, "#listing").toContain("function accelerate");
  expect(await scrolled()).toBe(0);
});

it("shows no other source's output beside one that has never compiled", async () => {
  const page = await open();
  await write(page, "export const broken = missing;", "1 error");
  await openExample(page, "tour");
  await textOf(page, "#listing").toContain("function blend");
  await page.selectOption("#documents", { label: "broken" });
  await textOf(page, "#listing").toBe("There is no output until the source compiles.");
});
