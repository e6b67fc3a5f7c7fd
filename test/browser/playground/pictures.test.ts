/** A picture shows a grid's true values, whatever its elements are, unless the user asks for it stretched. */
import { expect, it } from "vitest";
import { showTab, textOf, usePlayground, write } from "./playground.ts";

const open = usePlayground();

const pixelAt = (page, x, y) =>
  page
    .locator("#picture")
    .evaluate((canvas, at) => [...canvas.getContext("2d").getImageData(...at, 1, 1).data], [x, y]);

async function draw(page, name) {
  await showTab(page, "Run");
  await page.selectOption("#function", name);
  await page.getByRole("button", { name: "Draw" }).click();
  await textOf(page, "#progress").toContain(`${name} was called once`);
}

/** An element type, the value that every pixel is given, and the colour that it should be. */
const FILLS = [
  ["f32", "0.1", [26, 26, 26, 255]],
  ["f64", "2", [255, 255, 255, 255]],
  ["f64", "NaN", [255, 0, 255, 255]],
  ["u8", "100", [100, 100, 100, 255]],
  ["i8", "100", [201, 201, 201, 255]],
  ["u16", "13107", [51, 51, 51, 255]],
  ["i16", "16384", [128, 128, 128, 255]],
  ["i32", "100", [100, 100, 100, 255]],
  ["u32", "100", [100, 100, 100, 255]],
  ["bool", "true", [255, 255, 255, 255]],
  ["Tile", "Tile.Grass", [85, 85, 85, 255]],
  ["vec2", "vec2(0.2, 1)", [51, 255, 0, 255]],
  ["vec3f", "vec3f(0.2, 0.4, 0.6)", [51, 102, 153, 255]],
  ["vec4i", "vec4i(10, 20, 30, 255)", [10, 20, 30, 255]],
  ["rgba8", "vec4i(255, 0, 7, 255)", [255, 0, 7, 255]],
  ["Mixed", "Mixed { r: 0.2, g: 20, b: 65535 }", [51, 20, 255, 255]],
];

it("draws each type of element in its own range", async () => {
  const page = await open();
  const types = "enum Tile { Water, Grass, Rock, Snow }\n@soa struct Mixed { r: f32, g: u8, b: u16 }\n";
  const kernels = FILLS.map(
    ([type, value], i) => `export kernel f${i}(mut g: ${type}[,]) { g = g.map(p => ${value}); }`,
  );
  await page.setViewportSize({ width: 1800, height: 900 });
  await write(page, types + kernels.join("\n"));
  for (const [i, [type, , colour]] of FILLS.entries()) {
    await draw(page, `f${i}`);
    expect(await pixelAt(page, 5, 5), type).toEqual(colour);
  }
});

it("starts every type of grid as the same test card", async () => {
  const page = await open();
  const types = ["vec4f", "vec4i", "rgba8", "u16[3]"];
  await write(page, types.map((type, i) => `export kernel f${i}(mut g: ${type}[,]) {}`).join("\n"));
  for (const [i, type] of types.entries()) {
    await draw(page, `f${i}`);
    expect(await pixelAt(page, 326, 122), `the sun in ${type}`).toEqual([255, 217, 89, 255]);
  }
});

it("shows a darkened picture as dark, until it is stretched", async () => {
  const page = await open();
  await write(page, "export kernel dim(mut image: f32[,]) { image = image * 0.25; }");
  await page.click("#race");
  await textOf(page, "#progress").toContain("identical");
  // The sun is (1 + 0.85 + 0.35) / 3 in grey, and the light squares are the brightest, at 0.847.
  expect(await pixelAt(page, 326, 122)).toEqual([47, 47, 47, 255]);
  expect(await page.locator("#scale").innerText()).toMatch(/^0 is black and 1 is white.* to 0.2117\.$/);
  await page.locator("#picture").hover({ position: { x: 326.5, y: 122.5 } });
  await textOf(page, "#pixel").toMatch(/^\[32\d, 12\d\] = 0.1833$/);

  await page.getByLabel("Stretch").check();
  expect((await pixelAt(page, 326, 122))[0]).toBeGreaterThan(200);
  expect(await page.locator("#scale").innerText()).toMatch(/^Stretched: .* 0.2117 is white/);
});
