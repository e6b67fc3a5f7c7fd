import fs from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { CompletionList, DocumentSymbol, Hover, InlayHint, Location } from "vscode-languageserver/node";
import { positionOf, startEditor, type Editor } from "./editor.ts";

let editor: Editor;
beforeAll(async () => {
  editor = await startEditor();
});
afterAll(async () => expect(await editor.quit()).toBe(0));

const codesIn = (name: string) =>
  expect.poll(() => editor.diagnostics(name)?.map(({ code }) => code), { timeout: 30_000 });

describe("diagnostics", () => {
  test("follow unsaved text, and count columns past non-ASCII text", async () => {
    const text = "/* 😀 */ export fn f(θ: f64): bool = θ === 1;";
    await editor.open("untitled:One", text);
    await codesIn("untitled:One").toEqual(["NK0112"]);
    expect(editor.diagnostics("untitled:One")?.[0]).toMatchObject({
      range: { start: { line: 0, character: 39 }, end: { line: 0, character: 42 } },
      message: expect.stringContaining("hint:"),
    });
    await editor.replace("untitled:One", "===", "==");
    await codesIn("untitled:One").toEqual([]);
  });

  test("follow an import in the editor, and on the disk", async () => {
    const nothing = "export const other = 1;";
    await editor.open("main.nk", 'import { scale } from "./lib.nk";\nexport fn f(x: f64): f64 = x * scale;');
    await codesIn("main.nk").toHaveLength(1);
    editor.save("lib.nk", "export const scale = 2;");
    await codesIn("main.nk").toEqual([]);
    await editor.open("lib.nk", nothing);
    await codesIn("main.nk").toHaveLength(1);
    await editor.close("lib.nk");
    await codesIn("main.nk").toEqual([]);
    editor.save("lib.nk", "export const scale = 2");
    await codesIn("lib.nk").toEqual(["NK0102"]);
    await editor.close("main.nk");
    await codesIn("lib.nk").toEqual([]);
  });
});

describe("names", () => {
  const shapes = "/// Doubles — exactly.\n/* ½ */ export fn twice(x: f64): f64 = 2 * x;";
  const text = `import { twice } from "./shapes.nk";
import { translation } from "std/transform";
struct Body {
  /// In metres.
  pos: vec3,
}
export fn f(b: Body): f64 {
  /* 😀 */ const Δ = b.pos * twice(1.0);
  return dot(Δ, Δ) + translation(Δ)[3].x;
}
fn unused<T>(value: T): T { const copy = value; return copy; }`;

  beforeAll(async () => {
    editor.save("shapes.nk", shapes);
    await editor.open("names.nk", text);
  });

  test.each([
    ["dot(‸Δ", /const Δ: vec3/],
    ["tw‸ice(1.0)", /fn twice\(x: f64\): f64[^]*Doubles — exactly\./],
    ["b.p‸os", /pos: vec3[^]*In metres\./],
    ["return co‸py", /copy: f64[^]*T = f64/],
    ["b: B‸ody", /struct Body/],
  ])("hover at %s", async (part, expected) => {
    expect((await editor.at<Hover>("hover", "names.nk", part)).contents).toMatchObject({
      value: expect.stringMatching(expected),
    });
  });

  test("a client that asks for no Markdown gets none", async () => {
    const { contents } = await editor.at<Hover>("hover", "names.nk", "return co‸py");
    expect(contents).toEqual({
      kind: "plaintext",
      value: "const copy: f64\n\nThis template has no use yet. Shown for T = f64.",
    });
  });

  test("with no folder open, references are looked for beside the file", async () => {
    editor.save("neighbour.nk", 'import { twice } from "./shapes.nk";');
    const found = await editor.at<Location[]>("references", "names.nk", "tw‸ice(1.0)", {
      context: { includeDeclaration: false },
    });
    expect(found.map(({ uri }) => uri)).toEqual(["names.nk", "names.nk", "neighbour.nk"].map(editor.uriOf));
  });

  test("there is no hover away from a name, or in a file that is not open", async () => {
    expect(await editor.at("hover", "names.nk", "😀")).toBeNull();
    expect(await editor.request("hover", "closed.nk", { position: { line: 0, character: 0 } })).toBeNull();
  });

  test.each([
    ["dot(‸Δ", "names.nk", positionOf(text, "Δ =")],
    ["return co‸py", "names.nk", positionOf(text, "copy =")],
    ["value: ‸T", "names.nk", positionOf(text, "<‸T>")],
    ["b.p‸os", "names.nk", positionOf(text, "pos: vec3")],
    ["tw‸ice(1.0)", "shapes.nk", positionOf(shapes, "twice")],
  ])("definition at %s", async (part, name, start) => {
    expect(await editor.at("definition", "names.nk", part)).toMatchObject({
      uri: editor.uriOf(name),
      range: { start },
    });
  });

  test.each([
    ["translation", "transform.nk"],
    ["dot", "prelude.nk"],
  ])("the definition of %s is in a real file of the library", async (name, file) => {
    const { uri, range } = await editor.at<Location>("definition", "names.nk", `${name}(`);
    const library = fs.readFileSync(new URL(uri), "utf8");
    expect(uri).toContain(`templates/std/${file}`);
    expect(library.split("\n")[range.start.line].slice(range.start.character, range.end.character)).toBe(name);
    await editor.open(uri, library);
    await codesIn(uri).toEqual([]);
  });

  test("document symbols", async () => {
    expect(await editor.request<DocumentSymbol[]>("documentSymbol", "names.nk")).toMatchObject([
      { name: "Body", children: [{ name: "pos", detail: "vec3" }] },
      { name: "f", selectionRange: { start: positionOf(text, "f(b") } },
      { name: "unused" },
    ]);
  });
});

describe("completion in unfinished code", () => {
  test.each([
    ["const a = b.‸", ["pos", "mass"], ["x", "b"]],
    ["const a = b.pos.‸\n  return a;", ["x", "z", "xy", "rgb", "normalize"], ["w", "mass"]],
    ["return sqrt(b.pos.zy‸", ["zy", "zyx", "zyz"], ["zyw"]],
    ["if (xs.le‸) {}", ["length"], ["width"]],
    ["const a = xs.map(p => p.‸", ["x", "y"], ["z"]],
    ["{ const gone = 1; }\n  const Δt = 1.0;\n  return Δ‸", ["Δt", "b", "f", "sqrt", "Body", "true"], ["gone", "mass"]],
    ["for (const i of 0..‸", ["xs"], ["mass"]],
    ["}\nfn g<T, const N>(item: T, c: Body): T {\n  const own = item;\n  return ‸", ["item", "own", "c"], ["xs"]],
    ["}\nfn g<T>(item: T, c: Body): T {\n  return c.‸", ["pos"], ["x"]],
    ["}\nfn g(const fine: bool, c: Body): f64 {\n  return c.pos.‸", ["x"], ["w"]],
    ["}\nfn g(c: Bo‸", ["Body", "vec3", "f64"], ["xs"]],
    ["const ys = generate(3, k => ‸", ["k", "b"], ["mass"]],
    ["b.pos.‸\n  xs[0] = 1;", ["x"], ["mass"]],
    ["return unknown(1, b.‸", ["mass"], ["x"]],
    ["}\n@‸", ["simd"], ["xs"]],
    ["// b.‸", [], ["pos", "sqrt"]],
    ["const a = 1.‸", [], ["sqrt"]],
  ])("%j", async (line, present, absent) => {
    const start = "struct Body { pos: vec3, mass: f64 }\nfn f(b: Body, xs: vec2[]): f64 {\n  /* 😀 */ ";
    await editor.open("typing.nk", `${start}${line.replace("‸", "")}\n}`);
    const labels = (await editor.at<CompletionList>("completion", "typing.nk", `*/ ${line}`)).items.map(
      ({ label }) => label,
    );
    await editor.close("typing.nk");
    expect(labels).toEqual(expect.arrayContaining(present));
    expect(labels.filter((label) => absent.includes(label))).toEqual([]);
  });
});

test("each loop of a @simd function shows its verdict", async () => {
  const text = `@simd
export kernel k(mut xs: f32[]) {
  for (const θ of 0..xs.length) xs[θ] *= 2; // 😀
  for (const i of 1..xs.length) xs[i] += xs[i - 1];
}`;
  await editor.open("loops.nk", text);
  const hintsUpTo = (line: number): Promise<InlayHint[]> =>
    editor.request("inlayHint", "loops.nk", {
      range: { start: { line: 0, character: 0 }, end: { line, character: 99 } },
    });
  expect((await hintsUpTo(4)).sort((a, b) => a.position.line - b.position.line)).toMatchObject([
    { position: positionOf(text, "😀‸"), label: expect.stringMatching(/^SIMD: /) },
    { position: positionOf(text, "- 1];‸"), label: expect.stringMatching(/^no SIMD: /) },
  ]);
  expect(await hintsUpTo(2)).toHaveLength(1);
});
