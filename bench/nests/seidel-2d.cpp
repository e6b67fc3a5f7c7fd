#include "../native.h"

KERNEL void run(double* __restrict a, const double* __restrict a0, int n, int steps) {
  std::copy_n(a0, n * n, a);
  for (int t = 0; t < steps; t++) {
    for (int i = 1; i < n - 1; i++) {
      for (int j = 1; j < n - 1; j++) {
        double sum = a[(i - 1) * n + j - 1] + a[(i - 1) * n + j] + a[(i - 1) * n + j + 1];
        sum = sum + a[i * n + j - 1] + a[i * n + j] + a[i * n + j + 1];
        sum = sum + a[(i + 1) * n + j - 1] + a[(i + 1) * n + j] + a[(i + 1) * n + j + 1];
        a[i * n + j] = sum / 9;
      }
    }
  }
}

int main() {
  const int n = 120;
  race(run, input<double>(0), input<double>(1), n, 8);
}
