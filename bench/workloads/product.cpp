#include "../native.h"

// The loops are in the order that lets the innermost one use vectors.
KERNEL void run(double* __restrict c, const double* a, const double* b, int n) {
  for (int y = 0; y < n; y++) {
    std::fill(c + y * n, c + y * n + n, 0.0);
    for (int k = 0; k < n; k++)
      for (int x = 0; x < n; x++) c[y * n + x] += a[y * n + k] * b[k * n + x];
  }
}

int main() {
  race(run, input<double>(0), input<double>(1), input<double>(2), 72);
}
