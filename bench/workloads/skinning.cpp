#include "../native.h"

// Whole columns are summed, so that each is one vector.
KERNEL void run(float* __restrict out, const float* p, int n, const unsigned char* joints, const float* weights, const float* bones) {
  for (int i = 0; i < n; i++) {
    float total[4] = {};
    for (int k = 0; k < 4; k++) {
      const float* m = bones + 16 * joints[4 * i + k];
      for (int r = 0; r < 4; r++)
        total[r] += (m[r] * p[3 * i] + m[r + 4] * p[3 * i + 1] + m[r + 8] * p[3 * i + 2] + m[r + 12]) * weights[4 * i + k];
    }
    std::copy(total, total + 3, out + 3 * i);
  }
}

int main() {
  race(run, input<float>(0), input<float>(1), 2048, input<unsigned char>(2), input<float>(3), input<float>(4));
}
