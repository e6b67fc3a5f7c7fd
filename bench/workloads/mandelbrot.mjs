export const inputs = (place, side = 128) => [
  { data: place(new Int32Array(side * side)), width: side, height: side },
  [-2, -1.25],
  2.5 / side,
  100,
];

export function hand({ data, width, height }, corner, step, limit) {
  for (let y = 0; y < height; y++) {
    const ci = corner[1] + step * y;
    for (let x = 0; x < width; x++) {
      const cr = corner[0] + step * x;
      let re = 0,
        im = 0,
        re2 = 0,
        im2 = 0,
        n = 0;
      for (; n < limit && re2 + im2 < 4; n++) {
        im = 2 * re * im + ci;
        re = re2 - im2 + cr;
        re2 = re * re;
        im2 = im * im;
      }
      data[y * width + x] = n;
    }
  }
}
