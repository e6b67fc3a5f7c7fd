#include "../native.h"

// Adds four rows of `b` to two rows of `c` at a time, each sum in order. The sizes are multiples of those.
KERNEL void run(float* __restrict c, const float* a, const float* b, int height, int inner, int width) {
  std::fill_n(c, height * width, 0.f);
  for (int i = 0; i < height; i += 2) {
    float *__restrict upper = c + i * width, *__restrict lower = upper + width;
    for (int k = 0; k < inner; k += 4) {
      const float *s = a + i * inner + k, *t = s + inner, *row = b + k * width;
      for (int j = 0; j < width; j++) {
        const float b0 = row[j], b1 = row[j + width], b2 = row[j + 2 * width], b3 = row[j + 3 * width];
        upper[j] = upper[j] + s[0] * b0 + s[1] * b1 + s[2] * b2 + s[3] * b3;
        lower[j] = lower[j] + t[0] * b0 + t[1] * b1 + t[2] * b2 + t[3] * b3;
      }
    }
  }
}

int main() {
  race(run, input<float>(0), input<float>(1), input<float>(2), 256, 256, 256);
}
