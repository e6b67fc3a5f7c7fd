#include "../native.h"

KERNEL void run(
  double* __restrict c, const double* __restrict c0, const double* __restrict a, int m, int n, double alpha,
  double beta
) {
  std::copy_n(c0, n * n, c);
  for (int i = 0; i < n; i++) {
    for (int j = 0; j <= i; j++) c[i * n + j] *= beta;
    for (int k = 0; k < m; k++) {
      const double scale = alpha * a[i * m + k];
      for (int j = 0; j <= i; j++) c[i * n + j] += scale * a[j * m + k];
    }
  }
}

int main() {
  const int m = 100, n = 120;
  race(run, input<double>(0), input<double>(1), input<double>(2), m, n, 1.5, 1.2);
}
