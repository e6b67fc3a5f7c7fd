/** Sharing, opening links, and the way back from them. */
import { once } from "node:events";
import http from "node:http";
import { expect, it } from "vitest";
import { RELEASED_LINK, RELEASED_SOURCE } from "../../playground/released.ts";
import { sourceOf, textOf, type, usePlayground } from "./playground.ts";

const open = usePlayground();
const MINE = "export fn θ(Δt: f64): f64 = Δt * 2;";

it("compiles a link that the release made, and neither runs nor stores it", async () => {
  const started = [];
  const before = (page) => page.on("worker", (worker) => started.push(new URL(worker.url()).pathname));
  const page = await open({ fragment: RELEASED_LINK, before });
  await textOf(page, "#listing").toContain("export function halve");
  await sourceOf(page).toBe(RELEASED_SOURCE);
  expect(started).toEqual(["/compiler-worker.js"]);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

it("copies a link that opens in another browser, and goes on editing the same draft", async () => {
  const page = await open({ compiles: false, permissions: ["clipboard-read", "clipboard-write"] });
  await type(page, MINE);
  await page.click("#share");
  await textOf(page, "#notice").toBe("The link is copied.");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(link).toBe(page.url());

  await page.reload();
  await sourceOf(page).toBe(MINE);
  await type(page, `${MINE} // more`);
  expect(page.url()).not.toContain("#");
  expect(await page.evaluate(() => localStorage.length)).toBe(1);
  await sourceOf(await open({ compiles: false, fragment: new URL(link).hash })).toBe(MINE);
});

it("goes Back from a link to the draft, and from an edited link to the link", async () => {
  const page = await open({ compiles: false });
  await type(page, MINE);
  await page.goto(page.url() + RELEASED_LINK);
  await sourceOf(page).toBe(RELEASED_SOURCE);
  await page.goBack();
  await sourceOf(page).toBe(MINE);
  await page.goForward();
  await sourceOf(page).toBe(RELEASED_SOURCE);
  await type(page, "// edited");
  await page.goBack();
  await sourceOf(page).toBe(RELEASED_SOURCE);
  await page.goForward();
  await sourceOf(page).toBe("// edited");
});

it("says that a link was cut short", async () => {
  const page = await open({ compiles: false, fragment: RELEASED_LINK.slice(0, -9) });
  await textOf(page, "#notice").toContain("cannot be read");
  await sourceOf(page).toContain("A first look");
});

it("serves the page and nothing else", async () => {
  const address = (await open({ compiles: false })).url();
  const statusOf = async (path) => {
    const [response] = await once(http.get(address, { path }), "response");
    return response.resume().statusCode;
  };
  const paths = ["/", "/main.js", "/../nkc.js", "/%2e%2e/nkc.js", "/package.json"];
  expect(await Promise.all(paths.map(statusOf))).toEqual([200, 200, 404, 404, 404]);
});
