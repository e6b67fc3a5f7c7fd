#include "../native.h"

KERNEL void run(int* __restrict labels, const float* points, int n, const float* centres, int count) {
  for (int i = 0; i < n; i++) {
    const float* p = points + 4 * i;
    int best = 0;
    float least = INFINITY;
    for (int k = 0; k < count; k++) {
      const float* c = centres + 4 * k;
      const float dx = p[0] - c[0], dy = p[1] - c[1], dz = p[2] - c[2], dw = p[3] - c[3];
      const float squared = dx * dx + dy * dy + dz * dz + dw * dw;
      if (squared < least) least = squared, best = k;
    }
    labels[i] = best;
  }
}

int main() {
  race(run, input<int>(0), input<float>(1), 2048, input<float>(2), 16);
}
