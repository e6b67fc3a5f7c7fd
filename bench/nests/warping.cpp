#include "../native.h"

KERNEL void run(double* __restrict cost, const double* __restrict a, const double* __restrict b, int height, int width) {
  for (int j = 0; j < width; j++) cost[j] = j;
  for (int i = 1; i < height; i++) {
    double* row = cost + i * width;
    row[0] = i;
    for (int j = 1; j < width; j++) {
      row[j] = std::abs(a[i] - b[j]) + std::min(std::min(row[j - 1 - width], row[j - width]), row[j - 1]);
    }
  }
}

int main() {
  const int height = 250, width = 300;
  race(run, input<double>(0), input<double>(1), input<double>(2), height, width);
}
