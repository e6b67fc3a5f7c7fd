#include "../native.h"

KERNEL void run(double* __restrict a, const double* __restrict a0, int n) {
  std::copy_n(a0, n * n, a);
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++) {
      double rest = a[i * n + j];
      for (int k = 0; k < j; k++) rest -= a[i * n + k] * a[k * n + j];
      a[i * n + j] = rest / a[j * n + j];
    }
    for (int j = i; j < n; j++) {
      double rest = a[i * n + j];
      for (int k = 0; k < i; k++) rest -= a[i * n + k] * a[k * n + j];
      a[i * n + j] = rest;
    }
  }
}

int main() {
  const int n = 150;
  race(run, input<double>(0), input<double>(1), n);
}
