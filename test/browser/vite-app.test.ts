/** examples/vite-app, and workers, through Vite's dev server and its builds. */
import fs from "node:fs";
import path from "node:path";
import type { Page } from "playwright-core";
import * as vite from "vite";
import { expect, it, onTestFinished } from "vitest";
import { eventually, repository, sandbox, type Sandbox } from "../support/sandbox.ts";
import { useChromium } from "./chromium.ts";

const open = useChromium();

function copyOfApp(): Sandbox {
  const project = sandbox({}, ["vite"]);
  const filter = (file: string) => !/node_modules$|dist$|\.d\.nk\.ts$/.test(file);
  fs.cpSync(path.join(repository, "examples/vite-app"), project.root, { recursive: true, filter });
  return project;
}

async function develop({ root }: Sandbox): Promise<string> {
  const server = await vite.createServer({ root, logLevel: "silent", server: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  return (await server.listen()).resolvedUrls.local[0];
}

async function publish({ root }: Sandbox, headers = {}): Promise<string> {
  await vite.build({ root, logLevel: "silent" });
  const server = await vite.preview({ root, logLevel: "silent", preview: { host: "127.0.0.1", port: 0, headers } });
  onTestFinished(() => server.close());
  return server.resolvedUrls.local[0];
}

const textOf = (page: Page, selector: string) => eventually(() => page.textContent(selector));

async function expectEveryStyleToRun(page: Page): Promise<void> {
  for (const style of ["naive", "optimized", "simd"]) {
    await page.check(`input[value=${style}]`);
    await textOf(page, `#${style}`).toMatch(/^\d+\.\d\d ms$/);
  }
  const litPixels = () => {
    const { data } = document.querySelector("canvas").getContext("2d").getImageData(0, 0, 900, 900);
    return data.filter((value, i) => i % 4 === 2 && value > 100).length;
  };
  expect(await page.evaluate(litPixels)).toBeGreaterThan(2000);
}

it("runs every style from a minified build, whose types check", async () => {
  const project = copyOfApp();
  const { page, errors } = await open(await publish(project));
  await textOf(page, "#engine").toBe("SIMD runs as WebAssembly.");
  await expectEveryStyleToRun(page);
  expect(errors).toEqual([]);
  expect(project.node([path.join(repository, "node_modules/typescript/bin/tsc")])).toMatchObject({
    stdout: "",
    status: 0,
  });
});

it("runs where the Content Security Policy forbids eval and WebAssembly", async () => {
  const { page, errors } = await open(await publish(copyOfApp(), { "Content-Security-Policy": "script-src 'self'" }));
  await textOf(page, "#engine").toContain("WebAssembly is not available");
  await expectEveryStyleToRun(page);
  expect(errors).toEqual([]);
});

it("swaps in an edit to an indirect import, and shows an error in the overlay, without a reload", async () => {
  const project = copyOfApp();
  const gravity = project.read("src/gravity.nk");
  const { page } = await open(await develop(project));
  await textOf(page, "#about").toContain("softening 0.05");
  await page.evaluate(() => (document.title = "not reloaded"));

  project.write({ "src/gravity.nk": gravity.replace("0.05", "0.125") });
  await textOf(page, "#about").toContain("softening 0.125");

  project.write({ "src/gravity.nk": gravity.replace("0.05", "nowhere") });
  await textOf(page, "vite-error-overlay .file").toContain("gravity.nk:2:");
  await textOf(page, "vite-error-overlay .frame").toMatch(/nowhere;\n.*~{7}/);

  project.write({ "src/gravity.nk": gravity.replace("0.05", "0.25") });
  await textOf(page, "#about").toContain("softening 0.25");
  expect([await page.title(), await page.locator("vite-error-overlay").count()]).toEqual(["not reloaded", 0]);
});

it("recovers when a file that was missing from the start is created", async () => {
  const project = copyOfApp();
  const gravity = project.read("src/gravity.nk");
  project.remove("src/gravity.nk");
  const { page } = await open(await develop(project));
  await textOf(page, "vite-error-overlay .message-body").toContain("gravity.nk");
  project.write({ "src/gravity.nk": gravity });
  await textOf(page, "#about").toContain("softening 0.05");
});

it.each([develop, publish])("works in a web worker (%#)", async (serve) => {
  const project = sandbox({
    "vite.config.js": 'import nk from "nkc/vite"; export default { plugins: [nk()] };',
    "index.html": '<p></p><script type="module" src="/main.js"></script>',
    "main.js": `new Worker(new URL("./worker.js", import.meta.url), { type: "module" })
      .onmessage = ({ data }) => (document.querySelector("p").textContent = data);`,
    "worker.js": 'import { size } from "./a.nk"; postMessage(size([3, 4]));',
    "a.nk": "export fn size(v: vec2): f64 = length(v);",
  });
  await textOf((await open(await serve(project))).page, "p").toBe("5");
});
