/** The requests that look across a project or change it, from a client that can show all that the server offers. */
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import type {
  CodeAction,
  CompletionList,
  Hover,
  Location,
  SignatureHelp,
  TextEdit,
  WorkspaceEdit,
} from "vscode-languageserver/node";
import { positionOf, startEditor, type Editor } from "./editor.ts";

const FILES = {
  "lib/body.nk": `export struct Body { pos: vec2, mass: f64 }
/// How \`heavy\` it is.
export fn weight(body: Body): f64 = body.mass * 9.8;
export fn weight(mass: f64, g: f64): f64 = mass * g;
export fn unused<T>(scale: T, body: Body): f64 = weight(body) * body.mass;`,
  "main.nk": `import { Body, weight } from "./lib/body.nk";
import { trace } from "std/matrix";
export fn f(pos: vec2, mass: f64): f64 {
  /* 😀 */ const body = Body { pos, mass };
  const total = body.weight() + weight(mass, 2);
  return total + sqrt(trace(mat2(1)));
}`,
  "deep/closed.nk": `import { Body, weight as heft } from "../lib/body.nk";\r
struct Other { mass: f64 }\r
export fn g(body: Body, other: Other): f64 { const { mass } = body; return heft(body) + mass + other.mass; }`,
  "unrelated.nk": "export fn weight(mass: f64): f64 = mass;",
};

let editor: Editor;
beforeAll(async () => {
  const documentationFormat = ["markdown" as const];
  const textDocument = {
    hover: { contentFormat: documentationFormat },
    completion: { completionItem: { documentationFormat: ["plaintext" as const, "markdown" as const] } },
    signatureHelp: {
      signatureInformation: { documentationFormat, parameterInformation: { labelOffsetSupport: true } },
    },
    rename: { prepareSupport: true },
  };
  editor = await startEditor({ textDocument }, true);
  for (const [name, text] of Object.entries(FILES)) editor.save(name, text);
  await editor.open("main.nk", FILES["main.nk"]);
});
afterAll(async () => expect(await editor.quit()).toBe(0));

const renamed = async (name: string, part: string, newName: string) =>
  editor.edited(await editor.at<WorkspaceEdit>("rename", name, part, { newName }));

describe("references", () => {
  const references = async (part: string, includeDeclaration: boolean) => {
    const found = await editor.at<Location[]>("references", "main.nk", part, { context: { includeDeclaration } });
    return found.map(({ uri, range }) => `${uri.split("/").at(-1)}:${range.start.line + 1}`).sort();
  };

  test("of a function reach closed files, other names for it, and templates with no use", async () => {
    const uses = ["body.nk:5", "closed.nk:1", "closed.nk:1", "closed.nk:3", "main.nk:1", "main.nk:5", "main.nk:5"];
    expect(await references("body.‸weight", false)).toEqual(uses);
    expect(await references("body.‸weight", true)).toEqual(["body.nk:3", "body.nk:4", ...uses]);
  });

  test("of a local stay in its scope, and those of the library include its declaration", async () => {
    expect(await references("‸total +", true)).toEqual(["main.nk:5", "main.nk:6"]);
    expect(await references("‸trace(", true)).toEqual(["main.nk:2", "main.nk:6", expect.stringMatching(/^matrix\.nk/)]);
    expect(await references("😀", true)).toEqual([]);
  });
});

describe("rename", () => {
  test("of a function takes all its overloads, and leaves another name for it alone", async () => {
    const expected = ["lib/body.nk", "main.nk", "deep/closed.nk"].map((name) => [
      name,
      FILES[name].replaceAll("weight", "θ"),
    ]);
    expect(await renamed("main.nk", "‸weight(mass", "θ")).toEqual(Object.fromEntries(expected));
  });

  test("of a field spells out shorthands, and passes over other structs' fields", async () => {
    await editor.open("lib/body.nk", FILES["lib/body.nk"]);
    expect(await renamed("lib/body.nk", "‸mass: f64 }", "kg")).toEqual({
      "lib/body.nk": FILES["lib/body.nk"].replace("mass: f64 }", "kg: f64 }").replaceAll("body.mass", "body.kg"),
      "main.nk": FILES["main.nk"].replace("{ pos, mass }", "{ pos, kg: mass }"),
      "deep/closed.nk": FILES["deep/closed.nk"].replace("{ mass } =", "{ kg: mass } ="),
    });
    await editor.close("lib/body.nk");
  });

  test("of a type reaches its literals and imports", async () => {
    const files = await renamed("main.nk", "= ‸Body", "Particle");
    expect(Object.keys(files)).toHaveLength(3);
    for (const [name, text] of Object.entries(files)) expect(text).toBe(FILES[name].replaceAll("Body", "Particle"));
  });

  /** Each `§` is the name that is renamed, starting from the first. It is `v`, as are its namesakes. */
  test.each([
    "fn f(§: f64): f64 { { const v = § + 1; } return (0..3).map(v => v).sum() + §; }",
    "fn f<T>(§: T, n: i32): T { for (const v of 0..n) { const w = v; } return [§].map(x => x + §)[0]; }",
    "fn f(const fine: bool, §: f64): f64 = fine ? § : -§;\nexport const g = f(true, _);",
    "fn f<§, const N>(xs: §[N]): § = §(0);\nfn v(): f64 = 1;",
    "struct Ring<T> { §: T }\nexport fn f(r: Ring<f64>): f64 = Ring { §: r.§ }.§;",
    "struct S { §: f64 }\nfn f(const on: bool, s: S): f64 = on ? s.§ : 0;\nexport const g = f(false, _);",
    "const § = 4;\nstruct S { v: f64[§] }\nfn f<T>(x: T, s: S): f64 = s.v[§ - 1];",
    "export fn f(§: f64): f64 = missing(x => x + §);",
    'import { trace as § } from "std/matrix";\nexport fn f(m: mat2): f64 = §(m) + m.§();',
    "kernel scale(mut xs: f64[], k: f64) { xs *= k; }\nconst § = scale(_, 2);\nexport kernel f(mut xs: f64[]) { §(xs); }",
  ])("%j", async (marked) => {
    const text = marked.replaceAll("§", "v");
    await editor.open("one.nk", text);
    const part = `${text.slice(0, marked.indexOf("§"))}‸`;
    expect(await renamed("one.nk", part, "next")).toEqual({ "one.nk": marked.replaceAll("§", "next") });
    await editor.close("one.nk");
  });

  test("leaves the calls that go to a built-in of the same name", async () => {
    const text = (name) =>
      `struct S { x: f64 }\nfn ${name}(s: S): f64 = s.x;\nexport fn f(s: S, v: vec2): f64 = ${name}(s) + length(v);`;
    await editor.open("one.nk", text("length"));
    expect(await renamed("one.nk", "‸length(s)", "size")).toEqual({ "one.nk": text("size") });
    await editor.close("one.nk");
  });

  test.each([
    ["‸total +", "for", /cannot be a name/],
    ["‸total +", "a b", /cannot be a name/],
    ["‸total +", "body", /declared twice/],
    ["‸total +", "sqrt", /would cause an error at main\.nk:6/],
    ["‸total +", "pos", undefined],
    ["‸body =", "mass", /main\.nk:5/],
    ["‸weight(mass", "f", /is taken/],
    ["‸sqrt", "root", /built in/],
    ["‸trace(", "diagonal", /library/],
  ])("at %s to %s is refused only if it must be", async (part, name, reason) => {
    const result = renamed("main.nk", part, name);
    await (reason ? expect(result).rejects.toThrow(reason) : expect(result).resolves.toHaveProperty(["main.nk"]));
  });

  test.each([
    [
      "const gain = 2;\nexport fn f(x: f64): f64 = x * gain;",
      "‸x: f64",
      "gain",
      /`gain` at one\.nk:2 would mean something else/,
    ],
    ["struct S { n: f64 }\nfn get<T>(any: T): f64 = any.n;", "‸n: f64", "count", /not known whether `n` at one\.nk:2/],
  ])("refuses what would compile, and mean something else: %j", async (text, part, name, reason) => {
    await editor.open("one.nk", text);
    await expect(renamed("one.nk", part, name)).rejects.toThrow(reason);
    await editor.close("one.nk");
  });

  test("is prepared with the name's range", async () => {
    const start = positionOf(FILES["main.nk"], "body =");
    expect(await editor.at("prepareRename", "main.nk", "bo‸dy =")).toMatchObject({
      range: { start },
      placeholder: "body",
    });
    expect(await editor.at("prepareRename", "main.nk", "😀")).toBeNull();
  });
});

describe("signature help", () => {
  /** The active signature, with its active parameter in angle quotes. */
  async function helpAt(line: string) {
    const start =
      'import { Body, weight } from "./lib/body.nk";\nfn f(b: Body, curve: (f64, i32) => f64): f64 {\n  /* 😀 */ ';
    await editor.open("typing.nk", `${start}${line.replace("‸", "")}\n}`);
    const help = await editor.at<SignatureHelp | null>("signatureHelp", "typing.nk", `*/ ${line}`);
    await editor.close("typing.nk");
    if (!help) return null;
    const { label, parameters } = help.signatures[help.activeSignature];
    const [from, to] = parameters[help.activeParameter].label;
    return `${label.slice(0, from)}«${label.slice(from, to)}»${label.slice(to)}`;
  }

  test.each([
    ["return weight(‸", "fn weight(«body: Body»): f64"],
    ["return weight(1, ‸", "fn weight(mass: f64, «g: f64»): f64"],
    ["return weight(‸1, 2);", "fn weight(«mass: f64», g: f64): f64"],
    ["return b.mass.weight(‸", "fn weight(mass: f64, «g: f64»): f64"],
    ["return max(‸", "fn max(«a», b)"],
    ["return pow(sqrt(2), (1 + ‸", "fn pow(base, «exponent»)"],
    ["return weight(Body { pos: [1, 2], ‸", "fn weight(«body: Body»): f64"],
    ["return cross(vec3(1, 2, 3), ‸", "fn cross<T: float>(a: T[3], «b: T[3]»): T[3]"],
    ["return curve(1, ‸", "curve: (f64, «i32») => f64"],
    ["return sqrt(2)‸", null],
    ["const a = sqrt(2; ‸", null],
    ["forEach(0..2, i => { ‸", null],
    ["if (‸", null],
    ["}\nfn weight(‸", null],
  ])("%j", async (line, expected) => expect(await helpAt(line)).toBe(expected));
});

test("each kind of text comes in the format that the client prefers for it", async () => {
  expect((await editor.at<Hover>("hover", "main.nk", "body.‸weight")).contents).toEqual({
    kind: "markdown",
    value: "```nk\nfn weight(body: Body): f64\n```\n\nHow `heavy` it is.",
  });
  const { items } = await editor.at<CompletionList>("completion", "main.nk", "return ‸total");
  expect(items.find(({ label }) => label === "weight").documentation).toBe("How heavy it is.");
});

test("a `mut` name is a variable of its own", async () => {
  await editor.open(
    "place.nk",
    "export kernel f(mut g: f32[,]) {\n  mut row = g[.., 0];\n  for (mut cell of row) cell += 1;\n}",
  );
  expect((await editor.at<Hover>("hover", "place.nk", "of ‸row")).contents.value).toContain("mut row: f32[]");
  expect((await editor.at<Hover>("hover", "place.nk", "‸cell +=")).contents.value).toContain("mut cell: f32");
});

test("quick fixes follow the hints in a range", async () => {
  const text =
    "export fn f(m: mat2): f64 {\n  /* 😀 */ let amp: i32 = 1;\n  amp *= 0.5;\n  return trace(m) + trace(m) * amp;\n}";
  await editor.open("fix.nk", text);
  const actionsAt = (from: string, to: string, context = {}) =>
    editor.request<CodeAction[]>("codeAction", "fix.nk", {
      range: { start: positionOf(text, from), end: positionOf(text, to) },
      context: { diagnostics: [], ...context },
    });
  const [float, ...others] = await actionsAt("a‸mp *=", "a‸mp *=");
  expect([float.title, float.kind, float.diagnostics[0].code, others]).toEqual([
    "Make `amp` a float",
    "quickfix",
    "NK0251",
    [],
  ]);
  expect(editor.edited(float.edit)).toEqual({ "fix.nk": text.replace("amp: i32", "amp: f64") });

  const imports = await actionsAt("return", "* amp;");
  expect(imports.map(({ edit }) => editor.edited(edit))).toEqual([
    { "fix.nk": `import { trace } from "std/matrix";\n${text}` },
  ]);
  expect(await actionsAt("return", "* amp;", { only: ["refactor"] })).toEqual([]);
});

test("formatting follows the project's configuration, and leaves a broken file alone", async () => {
  const formatted = async (name: string, text: string) => {
    await editor.open(name, text);
    const edits = await editor.request<TextEdit[]>("formatting", name, {
      options: { tabSize: 8, insertSpaces: false },
    });
    await editor.close(name);
    return TextDocument.applyEdits(TextDocument.create(name, "nk", 0, text), edits);
  };
  const untidy = "fn f( θ:f64 ){ // 😀\r\nreturn θ;}";
  expect(await formatted("untitled:New", untidy)).toMatch(/^fn f\(θ: f64\) \{[^]*😀\r\n {2}return θ;\r\n\}\r\n$/);
  expect(await formatted("broken.nk", "fn f( {")).toBe("fn f( {");
  editor.save("wide/.prettierrc", '{ "tabWidth": 4 }');
  expect(await formatted("wide/a.nk", untidy)).toContain("\n    return θ;");
  editor.save("wide/.prettierrc", '{ "tabWidth": "wide" }');
  await expect(formatted("wide/a.nk", untidy)).rejects.toThrow(/configuration.*tabWidth/);
});
