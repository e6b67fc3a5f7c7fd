/** The examples, in the page. */
import fs from "node:fs";
import { expect, it } from "vitest";
import { openExample, showTab, textOf, usePlayground } from "./playground.ts";

const open = usePlayground();
const names = fs.readdirSync("examples").flatMap((file) => file.match(/^.*(?=\.nk$)/) ?? []);

it("compiles each without a warning, and runs the function that it offers first", async () => {
  const page = await open();
  await showTab(page, "Run");
  for (const name of names) {
    await openExample(page, name);
    await page.click("#once");
    await textOf(page, "#race").toBe("Race");
    expect(await page.locator("#progress").innerText(), name).toContain("was called once");
    expect(await page.locator("#problems").innerText(), name).toBe("");
  }
});

it("races those that refuse the usual arguments, or would be slow on them", async () => {
  const page = await open();
  for (const name of ["big-integer", "opcode-table", "verlet", "force-fields"]) {
    await openExample(page, name);
    await page.click("#race");
    await textOf(page, "#race").toBe("Race");
    expect(await page.locator("#progress").innerText(), name).toContain("A longer bar is faster");
  }
});
