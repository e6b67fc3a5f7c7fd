#include "../native.h"

// Asks in lanes whether a block holds anything larger, and only then looks for it.
KERNEL int run(const float* logits, int n) {
  int best = 0;
  float largest = logits[0];
  for (int first = 0; first < n; first += 256) {
    const int end = std::min(n, first + 256);
    int larger = 0;
    for (int i = first; i < end; i++) larger += logits[i] > largest;
    if (!larger) continue;
    for (int i = first; i < end; i++) if (logits[i] > largest) largest = logits[i], best = i;
  }
  return best;
}

int main() {
  race(run, input<float>(0), 200000);
}
