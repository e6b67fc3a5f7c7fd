import { afterAll, beforeAll, expect, test } from "vitest";
import type { CompletionList, Hover, WorkspaceEdit } from "vscode-languageserver/node";
import { startEditor, type Editor } from "../lsp/editor.ts";

const FILES = {
  "kinds.nk": `export enum Tile { Floor, /// Solid.\n Wall }\nexport enum Shape { Ball { r: f64 }, Point }`,
  "main.nk": `import { Shape, Tile } from "./kinds.nk";
export fn f(t: Tile): Shape = match (t) { Wall => Shape.Ball { r: 1 }, Tile.Floor => Shape.Point };
export fn g(s: Shape): f64 = match (s) { Ball { r } => r, _ => f64(Tile.Wall) };`,
};

let editor: Editor;
beforeAll(async () => {
  editor = await startEditor({}, true);
  for (const [name, text] of Object.entries(FILES)) editor.save(name, text);
  await editor.open("main.nk", FILES["main.nk"]);
});
afterAll(async () => expect(await editor.quit()).toBe(0));

test("hover shows a variant's number and comment", async () => {
  expect(JSON.stringify(await editor.at<Hover>("hover", "main.nk", "Wall =>"))).toMatch(/Tile\.Wall = 1.*Solid/);
});

test("completion after an enum's name offers its variants", async () => {
  const { items } = await editor.at<CompletionList>("completion", "main.nk", "Point }");
  expect(items.map(({ label }) => label)).toEqual(["Ball", "Point"]);
});

test("rename reaches a variant and its fields in patterns, literals and the declaration", async () => {
  const renamed = async (part: string, newName: string) =>
    editor.edited(await editor.at<WorkspaceEdit>("rename", "main.nk", part, { newName }));
  const everywhere = (from: RegExp, to: string) =>
    Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, text.replace(from, to)]));
  expect(await renamed("Ball { r }", "Sphere")).toEqual(everywhere(/Ball/g, "Sphere"));
  expect(await renamed("Wall =>", "Rock")).toEqual(everywhere(/Wall/g, "Rock"));
  expect((await renamed("r: 1", "size"))["main.nk"]).toMatch(/Ball \{ size: 1 \}[^]*Ball \{ size: r \} => r/);
});
