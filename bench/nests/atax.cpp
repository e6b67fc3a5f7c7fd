#include "../native.h"

KERNEL void run(
  double* __restrict y, double* __restrict ax, const double* __restrict a, const double* __restrict x, int m, int n
) {
  std::fill_n(y, n, 0.0);
  for (int i = 0; i < m; i++) {
    double sum = 0.0;
    for (int j = 0; j < n; j++) sum += a[i * n + j] * x[j];
    ax[i] = sum;
    for (int j = 0; j < n; j++) y[j] += a[i * n + j] * sum;
  }
}

int main() {
  const int m = 490, n = 510;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), m, n);
}
