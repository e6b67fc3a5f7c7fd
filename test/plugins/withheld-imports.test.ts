/** Importing a template from JavaScript says why it is not there. */
import { expect, it } from "vitest";
import * as vite from "vite";
import { sandbox } from "../support/sandbox.ts";
import { bundlers, serve } from "./tools.ts";

const FILES = {
  "main.js": 'import {\n  one,\n  twice as double,\n} from "./A.NK";\nexport const answer = double(one());',
  "A.NK": "export fn one(): f64 = 1;\nexport fn twice<T>(x: T): T = x + x;",
};
const WHY = "`twice` is a generic template, so only .nk files can import it";

it.each(Object.entries(bundlers))("in %s", async (_, bundle) => {
  const warnings = [];
  const failure = await bundle(sandbox(FILES), {}, warnings).catch((error) => error);
  const said = [...warnings, ...(failure.warnings ?? []).map(({ text }) => text)];
  expect(said.filter((text) => text.includes("NK0840"))).toEqual([expect.stringContaining(WHY)]);
});

it("in Node", () => {
  const { status, stderr } = sandbox(FILES).node(["--import", "nkc/register", "main.js"]);
  expect(status).toBe(1);
  expect(stderr).toContain(`main.js:3:3 - warning NK0840: JavaScript cannot import this: ${WHY}`);
});

it("in a dev server that has already loaded the module", async () => {
  const warnings = [];
  const customLogger = { ...vite.createLogger("silent"), warn: (text) => warnings.push(text) };
  const project = sandbox({ ...FILES, "first.js": 'export { one } from "./A.NK";' });
  const server = await serve(project, { customLogger, logLevel: "warn" });
  expect((await server.ssrLoadModule("/first.js")).one()).toBe(1);
  expect(warnings).toEqual([]);
  await server.transformRequest("/main.js");
  expect(warnings).toEqual([expect.stringContaining(WHY)]);
});
