#include "../native.h"

// Clamps one term to the room that the other leaves, so that all of it stays in 16 bits.
KERNEL void run(short* __restrict out, const short* music, const short* voice, int n) {
  for (int i = 0; i < n; i++) {
    const short a = music[i], b = voice[i];
    const short below = a < 0 ? a : 0, above = a > 0 ? a : 0, low = -32768 - below, high = 32767 - above;
    const short raised = b > low ? b : low;
    out[i] = a + (raised < high ? raised : high);
  }
}

int main() {
  race(run, input<short>(0), input<short>(1), input<short>(2), 96000);
}
