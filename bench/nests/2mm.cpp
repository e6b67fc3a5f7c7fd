#include "../native.h"

KERNEL void run(
  double* __restrict d, double* __restrict t, const double* __restrict d0, const double* __restrict a,
  const double* __restrict b, const double* __restrict c, int ni, int nj, int nk, int nl, double alpha, double beta
) {
  std::copy_n(d0, ni * nl, d);
  for (int i = 0; i < ni; i++) {
    for (int j = 0; j < nj; j++) {
      double sum = 0.0;
      for (int k = 0; k < nk; k++) sum += alpha * a[i * nk + k] * b[k * nj + j];
      t[i * nj + j] = sum;
    }
  }
  for (int i = 0; i < ni; i++) {
    for (int j = 0; j < nl; j++) {
      double sum = d[i * nl + j] * beta;
      for (int k = 0; k < nj; k++) sum += t[i * nj + k] * c[k * nl + j];
      d[i * nl + j] = sum;
    }
  }
}

int main() {
  const int ni = 80, nj = 90, nk = 105, nl = 110;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), input<double>(4),
       input<double>(5), ni, nj, nk, nl, 1.5, 1.2);
}
