#include "../native.h"

KERNEL void run(double* __restrict path, const double* __restrict edges, int n) {
  std::copy_n(edges, n * n, path);
  for (int k = 0; k < n; k++) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) path[i * n + j] = std::min(path[i * n + j], path[i * n + k] + path[k * n + j]);
    }
  }
}

int main() {
  const int n = 90;
  race(run, input<double>(0), input<double>(1), n);
}
