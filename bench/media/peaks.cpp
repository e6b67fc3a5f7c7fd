#include "../native.h"

// For each block, flags in lanes, and then a compaction with no branch.
KERNEL int run(int* __restrict found, const short* samples, int n) {
  int count = 0;
  short flags[256];
  for (int first = 1; first < n - 1; first += 256) {
    const int size = std::min(256, n - 1 - first);
    const short* s = samples + first;
    for (int i = 0; i < size; i++) flags[i] = (s[i] > s[i - 1]) & (s[i] > s[i + 1]);
    for (int i = 0; i < size; i++) found[count] = first + i, count += flags[i];
  }
  return count;
}

int main() {
  race(run, input<int>(0), input<short>(1), 96000);
}
