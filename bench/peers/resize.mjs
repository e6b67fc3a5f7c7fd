/** The image is opaque, which is pica's quicker case. Both sides compute their weights in each call. */
import { noise } from "../support.mjs";

/** Two levels of 255, since pica's weights are fixed-point. */
export const tolerance = 2.5 / 255;

export function inputs(place) {
  const image = (width, height) => {
    const data = noise(Uint8Array, 4 * width * height, 1, 192).map((level, i) => (i % 4 === 3 ? 255 : 32 + level));
    return { data: place(data), width, height };
  };
  return [image(400, 300), image(1024, 768)];
}

export const repeat = (run, dst, src) => () => {
  run(dst, src);
  return () => interior(dst);
};

/** The others are checked against pica's JavaScript. */
export const hand = await picaWith(["js"]);

export const wasmPeer = async (dst, src) => repeat(await picaWith(["js", "wasm"]), dst, src);
export const plainPeer = (dst, src) => repeat(hand, dst, src);

/** Calls what `resizeBuffer` calls, without its promise. */
async function picaWith(features) {
  const { default: create } = await import("pica");
  const pica = create({ features });
  await pica.init();
  const library = pica.__mathlib;
  if (features.includes("wasm") && !library.features.wasm) throw new Error("pica has no WebAssembly");
  return (dst, src) =>
    library.resizeAndUnsharp({
      src: src.data,
      width: src.width,
      height: src.height,
      dest: dst.data,
      toWidth: dst.width,
      toHeight: dst.height,
      scaleX: dst.width / src.width,
      scaleY: dst.height / src.height,
      offsetX: 0,
      offsetY: 0,
      filter: "lanczos3",
    });
}

/** All but three pixels at each edge, where pica drops the weights that fall outside and nk clamps. */
function interior({ data, width, height }) {
  const row = (y) => Array.from(data.subarray(4 * (y * width + 3), 4 * ((y + 1) * width - 3)), (level) => level / 255);
  return Array.from({ length: height - 6 }, (_, y) => row(y + 3)).flat();
}
