/** The playground as a user meets it: served by the real command, in Chromium. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import { afterAll, beforeAll, expect, it } from "vitest";
import { commandPath } from "../cli/built.ts";
import { useChromium } from "./chromium.ts";

const open = useChromium();
const PATIENCE = { timeout: 60_000 };
let server, address;

beforeAll(async () => {
  server = spawn(process.execPath, [commandPath(), "playground", "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  address = String((await once(server.stdout, "data"))[0]).match(/http:\/\/127\.0\.0\.1:\d+\//)[0];
});
afterAll(() => server.kill());

const textOf = (page, selector) => expect.poll(() => page.locator(selector).innerText(), PATIENCE);
const sourceOf = (page) => page.locator(".cm-content").innerText();

async function ready(url = address) {
  const opened = await open(url);
  await textOf(opened.page, "#status").toBe("Compiled");
  return opened;
}

async function write(page, source, status = "Compiled") {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(source);
  await textOf(page, "#status").toBe(status);
}

it("compiles what is typed, shows every stage, and keeps it across a reload", async () => {
  const { page, errors } = await ready();
  const source = '/// </script><img src=x onerror="document.title=1">\nexport fn halve(v: vec2): vec2 = v / 2;';
  await write(page, source);
  await textOf(page, "#listing").toContain("export function halve");
  expect(await page.locator("#listing").innerText()).toContain("script><img src=x");
  expect(await page.locator("#listing img").count()).toBe(0);

  await page.getByRole("tab", { name: "Optimized" }).focus();
  await page.keyboard.press("ArrowRight");
  await textOf(page, "#listing").toContain("class ");
  await page.getByRole("tab", { name: "Stages" }).click();
  await textOf(page, "#listing").toContain("multiply(v.x, 0.5)");

  await page.reload();
  await textOf(page, "#status").toBe("Compiled");
  expect(await sourceOf(page)).toBe(source);
  expect(errors).toEqual([]);
});

it("lights the counterpart of a line on either side", async () => {
  const { page } = await ready();
  await write(page, "export fn wave(x: f64): f64 = sin(x);\nexport fn root(x: f64): f64 = sqrt(x);");
  await page.locator(".cm-line").nth(1).hover();
  expect((await page.locator("#listing .lit").allInnerTexts()).join()).toContain("Math.sqrt");
  await page.locator("#listing .code > div", { hasText: "Math.sin" }).hover();
  expect(await page.locator(".cm-line.lit").innerText()).toContain("wave");
});

it("wraps a long line, at the width of a phone too", async () => {
  const { page } = await ready();
  await page.setViewportSize({ width: 375, height: 740 });
  await write(page, `// ${"word ".repeat(60)}`);
  const overflow = (element) => element.scrollWidth - element.clientWidth;
  for (const selector of ["html", ".cm-scroller"]) expect(await page.locator(selector).evaluate(overflow)).toBe(0);
});

it("marks an error, with its hint", async () => {
  const { page } = await ready();
  await write(page, "export fn square(x: f64): f64 = x ^ 2;", "1 error");
  expect(await page.locator("#problems").innerText()).toMatch(/1:33 NK\d+.*\*\*/s);
  expect(await page.locator(".cm-lintRange-error").count()).toBeGreaterThan(0);
  expect(await page.locator("#race").isDisabled()).toBe(true);
});

it("races an image kernel and shows its picture", async () => {
  const { page, errors } = await ready();
  await write(
    page,
    "@simd export kernel tint(mut image: rgba8[,]) { image = image.map(p => vec4f(255, p.g * 0, 7, 255)); }",
  );
  await page.click("#race");
  await textOf(page, "#progress").toContain("The results are identical");
  expect(await page.locator("#bars .name").allInnerTexts()).toEqual(["Naive", "Optimized", "SIMD", "SIMD, no heap"]);
  const pixel = await page
    .locator("#picture")
    .evaluate((canvas) => [...canvas.getContext("2d").getImageData(5, 5, 1, 1).data]);
  expect(pixel).toEqual([255, 0, 7, 255]);
  expect(errors).toEqual([]);
});

it("stops a race that would never end", async () => {
  const { page } = await ready();
  await write(page, "export fn spin(x: f64): f64 { let y = x; while (y > 0) y = sqrt(y); return y; }");
  await page.click("#race");
  await textOf(page, "#progress").toBe("Comparing results…");
  await page.click("#race");
  await textOf(page, "#progress").toBe("Stopped.");
  await expect.poll(() => page.workers().length, PATIENCE).toBe(1);
});

it("opens a shared link without running it or losing the draft", async () => {
  const { page } = await ready();
  const [shared, draft] = ["export fn θ(Δt: f64): f64 = Δt * 2;", "export const mine = 1;"];
  await write(page, shared);
  await page.click("#share");
  await expect.poll(() => page.url()).toContain("#v1=");
  const link = page.url();
  await write(page, draft);

  const started = [];
  page.on("worker", (worker) => started.push(worker.url()));
  await page.goto("about:blank");
  await page.goto(link);
  await textOf(page, "#listing").toContain("export function θ");
  expect(await sourceOf(page)).toBe(shared);
  expect(started).toEqual([`${address}compiler-worker.js`]);
  await page.goto(address);
  await textOf(page, ".cm-content").toBe(draft);
});

it("serves the page and nothing else", async () => {
  const statusOf = async (path) => {
    const [response] = await once(http.get(address, { path }), "response");
    return response.resume().statusCode;
  };
  const paths = ["/", "/main.js", "/../nkc.js", "/%2e%2e/nkc.js", "/package.json"];
  expect(await Promise.all(paths.map(statusOf))).toEqual([200, 200, 404, 404, 404]);
});
