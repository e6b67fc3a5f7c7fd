#include "../native.h"

KERNEL void run(
  double* __restrict c, const double* __restrict c0, const double* __restrict a, const double* __restrict b, int m,
  int n, double alpha, double beta
) {
  std::copy_n(c0, m * n, c);
  for (int i = 0; i < m; i++) {
    for (int j = 0; j < n; j++) {
      const double scale = alpha * b[i * n + j];
      double above = 0.0;
      for (int k = 0; k < i; k++) {
        c[k * n + j] += scale * a[i * m + k];
        above += b[k * n + j] * a[i * m + k];
      }
      c[i * n + j] = beta * c[i * n + j] + scale * a[i * m + i] + alpha * above;
    }
  }
}

int main() {
  const int m = 100, n = 120;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), m, n, 1.5, 1.2);
}
