/** Typing: indentation, diagnostics, hover, completion and the formatter. */
import { expect, it } from "vitest";
import { openExample, pointAt, sourceOf, textOf, type, usePlayground, write } from "./playground.ts";

const open = usePlayground();

it("indents after an open bracket, and goes back for the one that closes it", async () => {
  const page = await open({ compiles: false });
  await page.click("#new");
  await page.keyboard.type("fn f() {\nif (1 > 0) {\nconst a =\n1;\nreturn;");
  await sourceOf(page).toBe("fn f() {\n  if (1 > 0) {\n    const a =\n      1;\n    return;\n  }\n}");
  await type(page, "fn g() { // (");
  await page.keyboard.type("\nreturn;\n}");
  await sourceOf(page).toBe("fn g() { // (\n  return;\n}");
});

it("marks an error, sets the code in its tooltip as code, and applies its fix", async () => {
  const page = await open();
  await write(page, "export fn square(x: f64): f64 = x ^ 2;", "1 error");
  expect(await page.locator("#problems").innerText()).toMatch(/1:33 NK\d+.*\*\*/s);
  await page.locator(".cm-lintRange-error").first().hover();
  await textOf(page, ".cm-diagnostic").toContain("bitwise xor");
  expect(await page.locator(".cm-diagnostic").innerText()).not.toContain("`");
  expect(await page.locator(".cm-diagnostic code").allInnerTexts()).toContain("^");

  await write(page, "export fn half(x: f64): f64 = x * 0.5f;", "1 error");
  await page.locator(".cm-lintRange-error").first().hover();
  await page.locator(".cm-diagnosticAction", { hasText: "Write 0.5" }).click();
  await sourceOf(page).toBe("export fn half(x: f64): f64 = x * 0.5;");
});

it("shows a name's type and doc comment on hover, as text", async () => {
  const page = await open({ compiles: false });
  await type(page, "/// Doubles `v`. <img src=x>\nfn twice(v: vec2) = v * 2;\nexport const a = (twice([1, 2]));");
  await pointAt(page, "twice([");
  await textOf(page, ".cm-tooltip .documentation p").toBe("Doubles v. <img src=x>");
  expect(await page.locator(".cm-tooltip pre").innerText()).toContain("fn twice(v: vec2)");
  expect(await page.locator(".cm-tooltip p code").innerText()).toBe("v");
});

it("completes fields, swizzles, library functions and attributes", async () => {
  const page = await open({ compiles: false });
  const chosen = () => textOf(page, "li[aria-selected] .cm-completionLabel");
  await type(page, "struct Body { position: vec3 }\nexport fn f(body: Body): vec2 = ");
  await page.keyboard.type("body.");
  await chosen().toBe("position");
  await page.locator("li[aria-selected]").click();
  await page.keyboard.type(".zy");
  await chosen().toBe("zy");
  await page.keyboard.type(" + normali");
  await chosen().toBe("normalize");
  await textOf(page, ".cm-completionInfo").toContain("normalize");
  await page.keyboard.type("ze;\n@si");
  await chosen().toBe("simd");
  await sourceOf(page).toContain("= body.position.zy + normalize;\n@si");
});

it("formats as one step that can be undone, and says why it cannot", async () => {
  const page = await open({ compiles: false });
  const untidy = "export fn f(x:f64):f64{return x*2;}";
  await type(page, untidy);
  await page.keyboard.press("Shift+Alt+KeyF");
  await sourceOf(page).toBe("export fn f(x: f64): f64 {\n  return x * 2;\n}\n");
  await page.keyboard.press("ControlOrMeta+Z");
  await sourceOf(page).toBe(untidy);

  await type(page, "// Line 1\nfn f( {");
  await page.click("#format");
  await textOf(page, "#notice").toContain("Not formatted: at line 2");
  await openExample(page, "sobel");
  await page.click("#format");
  await textOf(page, "#notice").toBe("The source is already formatted.");
});
