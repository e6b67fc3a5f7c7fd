#include "../native.h"

// For each block, flags in lanes, and then a compaction with no branch.
KERNEL void run(int* __restrict visible, const float* spheres, int n, const float* planes) {
  int count = 0, flags[256];
  for (int first = 0; first < n; first += 256) {
    const int size = std::min(256, n - first);
    for (int i = 0; i < size; i++) {
      const float* s = spheres + 4 * (first + i);
      int inside = 1;
      for (int k = 0; k < 24; k += 4) inside &= planes[k] * s[0] + planes[k + 1] * s[1] + planes[k + 2] * s[2] + planes[k + 3] >= -s[3];
      flags[i] = inside;
    }
    for (int i = 0; i < size; i++) visible[count] = first + i, count += flags[i];
  }
  visible[count] = -1;
}

int main() {
  race(run, input<int>(0), input<float>(1), 50000, input<float>(2));
}
