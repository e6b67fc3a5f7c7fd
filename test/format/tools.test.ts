/** The formatter as the command `nkc fmt` and as the Prettier plugin. */
import fs from "node:fs";
import * as prettier from "prettier";
import { describe, expect, test } from "vitest";
import plugin from "../../src/tools/plugins/prettier.ts";
import { sandbox } from "../support/sandbox.ts";

const UNTIDY = "export fn twice(x:f64):f64{return 2*x;}";
const TIDY = "export fn twice(x: f64): f64 {\n  return 2 * x;\n}\n";
const BROKEN = "export fn twice(x:f64):f64{return 2*;}";

describe("nkc fmt", () => {
  test("`--check` writes nothing, and without it all but the broken file are formatted", () => {
    const project = sandbox({ "a.nk": UNTIDY, "sub/b.nk": TIDY, "broken.nk": BROKEN });
    fs.chmodSync(project.at("a.nk"), 0o640);
    const checked = project.nkc(["fmt", "a.nk", "sub", "--check"]);
    expect([checked.status, checked.stderr.match(/\S+ - error \w+/g)]).toEqual([1, ["a.nk:1:1 - error NK0830"]]);
    expect(project.read("a.nk")).toBe(UNTIDY);

    const written = project.nkc(["fmt", "."]);
    expect([written.status, written.stdout]).toEqual([1, "a.nk\n"]);
    expect(written.stderr).toContain("broken.nk:1:37 - error NK0100");
    expect([project.read("a.nk"), project.read("broken.nk")]).toEqual([TIDY, BROKEN]);
    if (process.platform !== "win32") expect(fs.statSync(project.at("a.nk")).mode & 0o777).toBe(0o640);
    expect(project.nkc(["fmt", "a.nk", "sub", "--check"])).toMatchObject({ status: 0, stderr: "" });
  });

  test("it follows the project's Prettier configuration, and says when it cannot", () => {
    const project = sandbox({
      ".prettierrc": '{ "overrides": [{ "files": "wide/*.nk", "options": { "tabWidth": 8 } }] }',
      ".editorconfig": "root = true\n[*]\nend_of_line = crlf\n",
      ".prettierignore": "vendor/\n",
      "bad/.prettierrc": '{ "tabWidth": "wide" }',
      ...Object.fromEntries(["wide", "vendor", "bad"].map((folder) => [`${folder}/a.nk`, UNTIDY])),
    });
    expect(project.nkc(["fmt", "."]).stderr).toMatch(/NK0831: .*`tabWidth` cannot be "wide"/);
    expect(project.read("wide/a.nk")).toBe(TIDY.replace("  ", " ".repeat(8)).replaceAll("\n", "\r\n"));
    expect([project.read("vendor/a.nk"), project.read("bad/a.nk")]).toEqual([UNTIDY, UNTIDY]);
  });

  test("each file keeps its encoding, byte for byte in its comments", () => {
    const encodings: Record<string, (text: string) => Buffer> = {
      "marked.nk": (text) => Buffer.from(`\uFEFF// θ 😀\n${text}`),
      "little.nk": (text) => Buffer.from(`\uFEFF// θ 😀 \uD800\n${text}`, "utf16le"),
      "big.nk": (text) => Buffer.from(`\uFEFF// θ 😀\n${text}`, "utf16le").swap16(),
      "windows.nk": (text) => Buffer.from(`// caf\xE9 \x81\x80 \xC3\xA9 \xA0\n${text}`, "latin1"),
    };
    const refused = {
      "string.nk": Buffer.from('const  a = "caf\xE9";', "latin1"),
      "odd.nk": Buffer.concat([Buffer.from(`\uFEFF${UNTIDY} //`, "utf16le"), Buffer.of(65)]),
    };
    const entries = Object.entries(encodings);
    const project = sandbox({
      ...refused,
      ...Object.fromEntries(entries.map(([name, encode]) => [name, encode(UNTIDY)])),
    });
    expect(project.nkc(["fmt", "."]).stderr).toContain("Found 2 errors");
    for (const [name, encode] of entries) expect(fs.readFileSync(project.at(name))).toEqual(encode(TIDY));
    for (const [name, bytes] of Object.entries(refused)) expect(fs.readFileSync(project.at(name))).toEqual(bytes);
  });
});

describe("nkc/prettier", () => {
  const run = (text: string, options = {}) =>
    prettier.format(text, { filepath: "a.nk", plugins: [plugin], ...options });

  test("Prettier's command finds it by name", () => {
    const project = sandbox({ "a.nk": UNTIDY, ".prettierrc": '{ "plugins": ["nkc/prettier"] }' }, ["prettier"]);
    expect(project.node(["node_modules/prettier/bin/prettier.cjs", "--write", "a.nk"]).stderr).toBe("");
    expect(project.read("a.nk")).toBe(TIDY);
  });

  test("it takes Prettier's options, and keeps a byte-order mark and the cursor", async () => {
    const expected = `\uFEFF${TIDY.replace("  ", "\t").replaceAll("\n", "\r\n")}`;
    expect(await run(`\uFEFF${UNTIDY}`, { useTabs: true, endOfLine: "crlf" })).toBe(expected);
    const options = { parser: "nk", plugins: [plugin], cursorOffset: UNTIDY.indexOf("urn") };
    expect((await prettier.formatWithCursor(UNTIDY, options)).cursorOffset).toBe(TIDY.indexOf("urn"));
  });

  test("it formats nk in Markdown", async () => {
    const page = (code: string) => `- item\n\n  \`\`\`nk\n${code.trimEnd().replace(/^/gm, "  ")}\n  \`\`\`\n`;
    expect(await run(page(UNTIDY), { filepath: "a.md" })).toBe(page(TIDY));
  });

  test("it refuses a syntax error, and text that Prettier could not decode", async () => {
    await expect(run(BROKEN)).rejects.toMatchObject({ name: "SyntaxError", loc: { start: { line: 1, column: 37 } } });
    await expect(run(`// caf\uFFFD\n${UNTIDY}`)).rejects.toThrow("NK0833");
  });
});
