/** The page is legible in either colour scheme, and fits a phone. */
import { expect, it } from "vitest";
import { textOf, usePlayground, write } from "./playground.ts";

const open = usePlayground();

/** The ratio that WCAG defines, between an element's text and the first background behind it. */
function contrastOf(element) {
  const luminance = (colour) => {
    const linear = (level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);
    const [red, green, blue] = colour.match(/[\d.]+/g).map((level) => linear(level / 255));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  };
  let behind = element;
  while (getComputedStyle(behind).backgroundColor === "rgba(0, 0, 0, 0)") behind = behind.parentElement;
  if (getComputedStyle(element).backgroundImage !== "none") return 0;
  const [a, b] = [getComputedStyle(element).color, getComputedStyle(behind).backgroundColor].map(luminance);
  return (Math.max(a, b) + 0.05) / (Math.min(a, b) + 0.05);
}

it.each(["dark", "light"])("has a find panel that can be read in the %s scheme", async (colorScheme) => {
  const page = await open({ compiles: false, colorScheme });
  await page.locator(".cm-content").press("ControlOrMeta+F");
  const parts = await page.locator(".cm-search :is(.cm-textfield, button, label)").all();
  expect(parts.length).toBeGreaterThan(5);
  for (const part of parts) expect(await part.evaluate(contrastOf)).toBeGreaterThan(4.5);
});

it("fits every control, a long line and a chart into 320 pixels", async () => {
  const page = await open({ viewport: { width: 320, height: 640 } });
  const name = "aFunctionWithAVeryLongNameThatGoesOnAndOn";
  await write(page, `// ${"word ".repeat(60)}\nexport fn ${name}(x: f64): f64 = x;`);
  const cutOff = (controls) =>
    controls
      .filter((control) => {
        const { left, right } = control.getBoundingClientRect();
        const isCramped = control.tagName === "BUTTON" && control.scrollWidth > control.clientWidth;
        return left < 0 || right > innerWidth - 8 || isCramped;
      })
      .map((control) => control.textContent);
  const controls = page.locator(":is(button, select, a):visible");
  expect(await controls.evaluateAll(cutOff)).toEqual([]);

  await page.click("#race");
  await textOf(page, "#progress").toContain("identical");
  expect(await controls.evaluateAll(cutOff)).toEqual([]);
  for (const selector of ["html", ".cm-scroller", "#tabs", "#run"]) {
    expect(await page.locator(selector).evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
  }
});
