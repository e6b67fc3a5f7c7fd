#include "../native.h"

KERNEL void run(
  double* __restrict hz, double* __restrict ex, double* __restrict ey, const double* __restrict hz0,
  const double* __restrict ex0, const double* __restrict ey0, const double* __restrict source, int h, int w, int steps
) {
  std::copy_n(hz0, h * w, hz);
  std::copy_n(ex0, h * w, ex);
  std::copy_n(ey0, h * w, ey);
  for (int t = 0; t < steps; t++) {
    for (int j = 0; j < w; j++) ey[j] = source[t];
    for (int i = 1; i < h; i++) {
      for (int j = 0; j < w; j++) ey[i * w + j] -= 0.5 * (hz[i * w + j] - hz[(i - 1) * w + j]);
    }
    for (int i = 0; i < h; i++) {
      for (int j = 1; j < w; j++) ex[i * w + j] -= 0.5 * (hz[i * w + j] - hz[i * w + j - 1]);
    }
    for (int i = 0; i < h - 1; i++) {
      for (int j = 0; j < w - 1; j++) {
        hz[i * w + j] -= 0.7 * (ex[i * w + j + 1] - ex[i * w + j] + ey[(i + 1) * w + j] - ey[i * w + j]);
      }
    }
  }
}

int main() {
  const int h = 100, w = 120, steps = 20;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), input<double>(4),
       input<double>(5), input<double>(6), h, w, steps);
}
