/** The picture that an image kernel's grids start as. */
import { pack } from "../../src/tools/arguments/buffers.ts";
import type { Given } from "../../src/tools/arguments/recipes.ts";
import type { Signature } from "../../src/tools/arguments/signature.ts";
import { isFloat, type BufferType, type ScalarType } from "../../src/typed/types.ts";
import { asImage, channelsOf, drawsPicture, fullValueOf } from "./picture.ts";

const [WIDTH, HEIGHT] = [480, 320];

/** By the position of the parameter. A function that draws no picture gets none. */
export function testCardsFor(signature: Signature): Given {
  const images = drawsPicture(signature) ? signature.parameters.map(({ type }) => asImage(type)) : [];
  return new Map(images.flatMap((image, i) => (image ? [[i, testCard(image)]] : [])));
}

function testCard(type: BufferType): unknown {
  const channels = channelsOf(type.element).length;
  let [next, colour] = [0, [0]];
  return pack(type, [WIDTH, HEIGHT], (scalar) => {
    const [pixel, channel] = [Math.floor(next / channels), next++ % channels];
    if (channel === 0) colour = colourAt(pixel % WIDTH, Math.floor(pixel / WIDTH));
    return valueAt(channels === 1 ? (colour[0] + colour[1] + colour[2]) / 3 : (colour[channel] ?? 1), scalar);
  });
}

/** `level` runs from 0 to 1. */
function valueAt(level: number, scalar: ScalarType): number {
  const variants = scalar.enumeration?.variants;
  if (variants) return variants[Math.round(level * (variants.length - 1))].value;
  return isFloat(scalar.name) ? level : Math.round(level * fullValueOf(scalar));
}

/** A sun over hills and a chequered floor: gradients, curves and sharp edges. */
function colourAt(x: number, y: number): number[] {
  const height = y / HEIGHT;
  if (height > 0.72) {
    const distance = 1 / (height - 0.55);
    const isLight = (Math.floor((x / WIDTH - 0.5) * 3 * distance) + Math.floor(1.5 * distance)) % 2 === 0;
    return isLight ? [0.9, 0.86, 0.78] : [0.2, 0.22, 0.34];
  }
  if (height > 0.6 + 0.05 * Math.sin(x / 37) + 0.02 * Math.sin(x / 11)) return [0.14, 0.42, 0.36];
  if (Math.hypot(x - 0.68 * WIDTH, y - 0.38 * HEIGHT) < 58) return [1, 0.85, 0.35];
  return [0.25 + height, 0.42 + 0.2 * height, 0.8 - 0.5 * height];
}
