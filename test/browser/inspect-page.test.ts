import { expect, it } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { useChromium } from "./chromium.ts";

const open = useChromium();

const COMMENT = `/// </script></pre><img src=x onerror="document.title = 'ran'"> &amp;`;

const WITH_HELPER = `fn shaped(x: f32): f32 {
  const raised = x + 1234;
  return raised * 5678;
}
@simd
export kernel shape(mut xs: f32[]) {
  for (mut x of xs) {
    x = shaped(x);
  }
}`;

it("lights what an inlined helper's lines became, in TypeScript and in WebAssembly, and back", async () => {
  const project = sandbox({ "a.nk": WITH_HELPER });
  project.nkc(["inspect", "a.nk", "--html", "a.html"]);
  const { page, errors } = await open(project.url("a.html"));
  const litBy = async (number) => {
    await page.locator(`#source [data-number="${number}"] pre`).hover();
    return (await page.locator("#output .lit").allTextContents()).join("\n");
  };
  expect(await litBy(2)).toContain("1234");
  expect(await litBy(3)).toContain("5678");
  expect(await litBy(8)).toMatch(/1234[^]*5678/);

  await page.getByRole("button", { name: "wasm" }).click();
  expect(await litBy(2)).toContain("f32x4.add");
  expect(await litBy(2)).not.toContain("f32x4.mul");
  expect(await litBy(8)).toMatch(/v128\.load[^]*f32x4\.add[^]*f32x4\.mul[^]*v128\.store/);
  await page.locator("#output .line:visible", { hasText: "f32x4.mul" }).first().hover();
  const lit = await page.locator("#source .lit").evaluateAll((lines) => lines.map((line) => line.dataset.number));
  expect([lit, errors]).toEqual([["1", "3", "8"], []]);
});

it("links the lines of `nkc inspect --html`, and keeps source as text", async () => {
  const project = sandbox({ "a.nk": `${COMMENT}\n@simd\nexport kernel scale(mut xs: f32[]) {\n  xs = xs * 4321;\n}` });
  project.nkc(["inspect", "a.nk", "--html", "a.html"]);
  const { page, errors } = await open(project.url("a.html"));
  const lines = page.locator("#source .line pre");
  expect(await lines.first().textContent()).toBe(COMMENT);

  await lines.nth(3).hover();
  expect((await page.locator("#output .lit").allTextContents()).join()).toContain("4321");
  await page.getByRole("button", { name: "naive" }).click();
  await page.locator("#output .line:visible", { hasText: "4321" }).first().click();
  expect(await page.textContent("#source .chosen pre")).toContain("4321");
  await page.getByRole("button", { name: "wasm" }).press("Enter");
  expect(await page.textContent("#output .code:visible")).toContain("f32x4.mul");
  expect([await page.title(), errors]).toEqual(["a.nk · nkc inspect", []]);
});
