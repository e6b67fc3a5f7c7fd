#include "native.h"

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
  auto out = noise<unsigned char>(4 * 32768, 256), top = noise<unsigned char>(4 * 32768, 256);
  auto bottom = noise<unsigned char>(4 * 32768, 256);
  report([&] { run(out, top, bottom, 32768); });
}
