import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "../../grammar/parse.ts";
import type { SourceFile } from "../../grammar/source.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import { problemFromSyntax } from "../../src/diagnostics/syntax.ts";
import { decodeText, problemInText } from "../../src/tools/host/decode.ts";
import { readSource } from "../../src/tools/host/read.ts";

const text = "/// Área 😀\nconst θ = 1;";
const utf16 = (content: string): Buffer => Buffer.from(content, "utf16le");
const latin1 = (content: string): Buffer => Buffer.from(content, "latin1");
const fileOf = (bytes: Uint8Array): SourceFile => ({ path: "a", name: "a", text: decodeText(bytes), library: false });

test.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["UTF-16LE with a mark", utf16(`\uFEFF${text}`)],
  ["UTF-16BE with a mark", utf16(`\uFEFF${text}`).swap16()],
  ["UTF-8 with a legacy byte in a comment", Buffer.concat([latin1("/// \xC1"), Buffer.from(text.slice(5))])],
])("%s", (_, bytes) => expect(decodeText(bytes)).toBe(text));

test("comments may be Windows-1252", () => {
  expect(decodeText(latin1("// it\x92s 5 \x80\r/* x\xB2 */ const a = 1;"))).toBe("// it’s 5 €\r/* x² */ const a = 1;");
});

test.each([
  ["UTF-16LE without a mark", utf16(text), "1:1 NK0020 this file looks like UTF-16"],
  ["UTF-16BE without a mark", utf16(text).swap16(), "1:1 NK0020 this file looks like UTF-16"],
  ["UTF-32", latin1("const a = 1;".replace(/./g, "$&\0\0\0")), "1:1 NK0020 this file looks like UTF-32"],
  ["a legacy name", latin1("// \xE9\nconst caf\xE9 = 1;"), "2:10 NK0021 byte 0xE9 is not valid UTF-8"],
  ["a legacy string that looks like a comment", latin1('const a = "// \xE9";'), "1:15 NK0021 byte 0xE9"],
  ["an encoded surrogate", latin1("\xED\xA0\x80"), "1:1 NK0021 byte 0xED"],
  ["UTF-16 cut short", utf16("\uFEFFconst a = 1;\nc").subarray(0, -1), "2:1 NK0022"],
  ["a picture", latin1("\x89PNG\r\n\x1A\n\0\0\0\rIHDR"), "3:1 NK0023"],
])("%s is refused, with its cause and place", (_, bytes, start) => {
  const diagnostics = toDiagnostics(parse(fileOf(bytes)).problems.map(problemFromSyntax));
  expect(diagnostics.map((each) => `${each.line}:${each.column} ${each.code} ${each.message}`)).toEqual([
    expect.stringContaining(start),
  ]);
});

test("JSON is decoded and judged in the same way", () => {
  expect(JSON.parse(decodeText(utf16("\uFEFF[1, 2]")))).toEqual([1, 2]);
  expect(problemInText(fileOf(Buffer.from("[1, 2]")))).toBeUndefined();
  expect(problemInText(fileOf(utf16("7")))?.entry.code).toBe("NK0020");
  expect(problemInText(fileOf(latin1('{ "caf\xE9": 1 }')))?.entry.code).toBe("NK0021");
});

test("only an ordinary file is read", () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "nk-read-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  fs.writeFileSync(path.join(folder, "empty.nk"), "");
  fs.writeFileSync(path.join(folder, "wide.nk"), utf16(`\uFEFF${text}`));
  const read = ["empty.nk", "wide.nk", "missing.nk", "."].map((name) => readSource(path.join(folder, name)));
  expect(read).toEqual(["", text, undefined, undefined]);
});
