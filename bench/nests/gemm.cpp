#include "../native.h"

KERNEL void run(
  double* __restrict c, const double* __restrict c0, const double* __restrict a, const double* __restrict b, int ni,
  int nj, int nk, double alpha, double beta
) {
  std::copy_n(c0, ni * nj, c);
  for (int i = 0; i < ni; i++) {
    for (int j = 0; j < nj; j++) c[i * nj + j] *= beta;
    for (int k = 0; k < nk; k++) {
      const double scale = alpha * a[i * nk + k];
      for (int j = 0; j < nj; j++) c[i * nj + j] += scale * b[k * nj + j];
    }
  }
}

int main() {
  const int ni = 100, nj = 110, nk = 120;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), ni, nj, nk, 1.5, 1.2);
}
