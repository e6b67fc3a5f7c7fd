#include "../native.h"

KERNEL void run(double* __restrict a, double* __restrict b, const double* __restrict a0, int n, int steps) {
  std::copy_n(a0, n, a);
  for (int t = 0; t < steps; t++) {
    for (int i = 1; i < n - 1; i++) b[i] = 0.33333 * (a[i - 1] + a[i] + a[i + 1]);
    for (int i = 1; i < n - 1; i++) a[i] = 0.33333 * (b[i - 1] + b[i] + b[i + 1]);
  }
}

int main() {
  const int n = 2000;
  race(run, input<double>(0), input<double>(1), input<double>(2), n, 200);
}
