import { noise } from "../support.mjs";

export const inputs = (place) =>
  [new Int32Array(512 * 256), noise(Uint8Array, 512 * 256, 1, 256)].map((data) => ({
    data: place(data),
    width: 512,
    height: 256,
  }));

export function hand({ data: table }, { data: image, width, height }) {
  for (let x = 0, row = 0; x < width; x++) table[x] = row = (row + image[x]) | 0;
  for (let y = 1; y < height; y++) {
    for (let at = (y * width) | 0, end = (at + width) | 0, row = 0; at < end; at++) {
      row = (row + image[at]) | 0;
      table[at] = table[(at - width) | 0] + row;
    }
  }
}
