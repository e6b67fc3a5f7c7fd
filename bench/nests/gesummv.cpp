#include "../native.h"

KERNEL void run(
  double* __restrict y, const double* __restrict a, const double* __restrict b, const double* __restrict x, int n,
  double alpha, double beta
) {
  for (int i = 0; i < n; i++) {
    double ax = 0.0, bx = 0.0;
    for (int j = 0; j < n; j++) {
      ax += a[i * n + j] * x[j];
      bx += b[i * n + j] * x[j];
    }
    y[i] = alpha * ax + beta * bx;
  }
}

int main() {
  const int n = 550;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), n, 1.5, 1.2);
}
