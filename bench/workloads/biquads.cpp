#include "../native.h"

// Each coefficient has its own array, and the filters run side by side, so that the inner loop uses vectors.
KERNEL void run(float* __restrict bands, const float* samples, int n, const float* filters, int count) {
  float c[5][64], first[64] = {}, second[64] = {};
  for (int k = 0; k < count; k++)
    for (int j = 0; j < 5; j++) c[j][k] = filters[5 * k + j];
  for (int t = 0; t < n; t++)
    for (int k = 0; k < count; k++) {
      const float x = samples[t], y = c[0][k] * x + first[k];
      first[k] = c[1][k] * x - c[3][k] * y + second[k];
      second[k] = c[2][k] * x - c[4][k] * y;
      bands[t * count + k] = y;
    }
}

int main() {
  race(run, input<float>(0), input<float>(1), 512, input<float>(2), 24);
}
