#include "../native.h"

KERNEL void run(float* __restrict out, const float* __restrict a, const float* __restrict b, int height, int width, int depth) {
  for (int i = 0; i < height; i++) {
    for (int j = 0; j < width; j++) {
      float sum = 0;
      for (int k = 0; k < depth; k++) {
        const float gap = a[i * depth + k] - b[j * depth + k];
        sum += gap * gap;
      }
      out[i * width + j] = sum;
    }
  }
}

int main() {
  const int queries = 100, points = 300, features = 48;
  race(run, input<float>(0), input<float>(1), input<float>(2), queries, points, features);
}
