#include "../native.h"

KERNEL void run(
  double* __restrict x2, double* __restrict x1, const double* __restrict start1, const double* __restrict start2,
  const double* __restrict a, const double* __restrict y1, const double* __restrict y2, int n
) {
  std::copy_n(start1, n, x1);
  std::copy_n(start2, n, x2);
  for (int i = 0; i < n; i++) {
    double sum = x1[i];
    for (int j = 0; j < n; j++) sum += a[i * n + j] * y1[j];
    x1[i] = sum;
  }
  for (int i = 0; i < n; i++) {
    double sum = x2[i];
    for (int j = 0; j < n; j++) sum += a[j * n + i] * y2[j];
    x2[i] = sum;
  }
}

int main() {
  const int n = 500;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), input<double>(4),
       input<double>(5), input<double>(6), n);
}
