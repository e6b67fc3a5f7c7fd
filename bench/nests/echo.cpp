#include "../native.h"

KERNEL void run(float* __restrict wet, const float* __restrict dry, int length, const int* delays, int count, float feedback) {
  std::copy_n(dry, length, wet);
  for (int d = 0; d < count; d++) {
    const int delay = delays[d];
    for (int i = delay; i < length; i++) wet[i] += feedback * wet[i - delay];
  }
}

int main() {
  const int length = 24000, delays[] = {1116, 1188, 1277, 1356, 225, 556};
  race(run, input<float>(0), input<float>(1), length, input<int>(2), 6, 0.5f);
}
