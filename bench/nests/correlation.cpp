#include "../native.h"

KERNEL void run(
  double* __restrict corr, double* __restrict z, double* __restrict mean, double* __restrict spread,
  const double* __restrict samples, int m, int n
) {
  std::copy_n(samples, n * m, z);
  for (int j = 0; j < m; j++) {
    double sum = 0.0;
    for (int i = 0; i < n; i++) sum += z[i * m + j];
    mean[j] = sum / n;
  }
  for (int j = 0; j < m; j++) {
    double sum = 0.0;
    for (int i = 0; i < n; i++) sum += (z[i * m + j] - mean[j]) * (z[i * m + j] - mean[j]);
    spread[j] = std::sqrt(sum / n);
    if (spread[j] <= 0.1) spread[j] = 1;
  }
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < m; j++) z[i * m + j] = (z[i * m + j] - mean[j]) / (std::sqrt(n) * spread[j]);
  }
  for (int i = 0; i < m - 1; i++) {
    corr[i * m + i] = 1;
    for (int j = i + 1; j < m; j++) {
      double sum = 0.0;
      for (int k = 0; k < n; k++) sum += z[k * m + i] * z[k * m + j];
      corr[i * m + j] = sum;
      corr[j * m + i] = sum;
    }
  }
  corr[(m - 1) * m + m - 1] = 1;
}

int main() {
  const int m = 120, n = 130;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), input<double>(4), m, n);
}
