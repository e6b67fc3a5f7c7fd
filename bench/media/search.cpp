#include "../native.h"

// Four rows at a time, so that no sum waits for its own last addition.
KERNEL FAST void run(float* __restrict scores, const float (*rows)[384], int n, const float* query) {
  int r = 0;
  for (; r + 4 <= n; r += 4) {
    float a = 0, b = 0, c = 0, d = 0;
    for (int k = 0; k < 384; k++) {
      a += rows[r][k] * query[k], b += rows[r + 1][k] * query[k], c += rows[r + 2][k] * query[k], d += rows[r + 3][k] * query[k];
    }
    scores[r] = a, scores[r + 1] = b, scores[r + 2] = c, scores[r + 3] = d;
  }
  for (; r < n; r++) {
    scores[r] = 0;
    for (int k = 0; k < 384; k++) scores[r] += rows[r][k] * query[k];
  }
}

int main() {
  race(run, input<float>(0), (float(*)[384])input<float>(1), 512, input<float>(2));
}
