#include "../native.h"

// Keeps every step in 16 bits, so that the compiler can use eight lanes.
KERNEL void run(unsigned char* __restrict out, const unsigned char* top, const unsigned char* bottom, int n) {
  for (int p = 0; p < 4 * n; p += 4) {
    const unsigned short alpha = top[p + 3], rest = 255 - alpha;
    for (int c = 0; c < 4; c++) {
      const unsigned short x = top[p + c] * alpha + bottom[p + c] * rest + 128;
      out[p + c] = (unsigned short)(x + (x >> 8)) >> 8;
    }
  }
}

int main() {
  race(run, input<unsigned char>(0), input<unsigned char>(1), input<unsigned char>(2), 32768);
}
