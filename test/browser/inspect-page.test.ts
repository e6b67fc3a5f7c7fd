import { expect, it } from "vitest";
import { sandbox } from "../cli/sandbox.ts";
import { useChromium } from "./chromium.ts";

const open = useChromium();

const COMMENT = `/// </script></pre><img src=x onerror="document.title = 'ran'"> &amp;`;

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
