/** Shows what an image kernel does: its grids start as a test card, and the one that it writes becomes the picture. */
import { pack, unpack } from "../src/tools/arguments/buffers.ts";
import { makeUp } from "../src/tools/arguments/make-up.ts";
import { callOnce, type Module } from "../src/tools/arguments/race.ts";
import type { Signature } from "../src/tools/arguments/signature.ts";
import { packedScalar, scalarCount, type BufferType, type Type } from "../src/typed/types.ts";

const [WIDTH, HEIGHT] = [480, 320];

interface Grid {
  readonly data: unknown;
  readonly width: number;
  readonly height: number;
}

export function drawsPicture({ parameters, result }: Signature): boolean {
  return isImage(result) || parameters.some(({ type, mut }) => mut && isImage(type));
}

export function drawPicture(module: Module, signature: Signature): ImageData {
  const args = signature.parameters.map(({ type, hasDefault }, i) => {
    if (isImage(type)) return testCard(type);
    return hasDefault ? undefined : makeUp(type, 16, i);
  });
  const outcome = callOnce(module, signature, args);
  if (isImage(signature.result)) return toImage(outcome.result as Grid, signature.result);
  const { name, type } = signature.parameters.find((parameter) => parameter.mut && isImage(parameter.type))!;
  return toImage(outcome.mut[name] as Grid, type as BufferType);
}

/** A grid of grey, RGB or RGBA pixels. */
function isImage(type: Type): type is BufferType & { rank: 2 } {
  if (type.kind !== "buffer" || type.rank !== 2) return false;
  const pixel = type.element.kind === "array" ? type.element.element : type.element;
  return pixel.kind === "scalar" && [1, 3, 4].includes(scalarCount(type.element));
}

function testCard(type: BufferType): unknown {
  const channels = scalarCount(type.element);
  const scale = packedScalar(type.element)?.startsWith("f") ? 1 : 255;
  let [next, colour] = [0, [0]];
  return pack(type, [WIDTH, HEIGHT], () => {
    const [pixel, channel] = [Math.floor(next / channels), next++ % channels];
    if (channel === 0) colour = colourAt(pixel % WIDTH, Math.floor(pixel / WIDTH));
    return scale * (channels === 1 ? (colour[0] + colour[1] + colour[2]) / 3 : (colour[channel] ?? 1));
  });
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

/** Bytes are shown as they are. Other colours run from 0 to 1, and other greys from the lowest to the highest. */
function toImage({ data, width, height }: Grid, { element }: BufferType): ImageData {
  if (width * height === 0) throw new RangeError("the picture is empty");
  const channels = scalarCount(element);
  const pixels = unpack(data, element, (next) => Array.from({ length: channels }, next));
  let [low, high] = [0, packedScalar(element) === "u8" ? 255 : 1];
  if (channels === 1 && high === 1) {
    const greys = pixels.flat().filter(Number.isFinite);
    [low, high] = [greys.reduce((a, b) => Math.min(a, b), 0), greys.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE)];
  }
  const image = new ImageData(width, height);
  pixels.forEach((pixel, i) => {
    const [red, green = red, blue = red, alpha = 255] = pixel.map((value) => (255 * (value - low)) / (high - low));
    image.data.set([red, green, blue, alpha], 4 * i);
  });
  return image;
}
