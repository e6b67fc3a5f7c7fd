#include "../native.h"

using byte = unsigned char;
inline byte min(byte a, byte b) { return a < b ? a : b; }
inline byte max(byte a, byte b) { return a > b ? a : b; }
inline byte middle(byte a, byte b, byte c) { return max(min(a, b), min(max(a, b), c)); }

KERNEL void run(byte* __restrict d, const byte* s, int w, int h) {
  for (int y = 0; y < h; y++) {
    const byte *p = s + std::max(0, y - 1) * w, *q = s + y * w, *r = s + std::min(h - 1, y + 1) * w;
    auto low = [=](int x) { return min(min(p[x], q[x]), r[x]); };
    auto mid = [=](int x) { return middle(p[x], q[x], r[x]); };
    auto high = [=](int x) { return max(max(p[x], q[x]), r[x]); };
    auto pixel = [=](int a, int b, int c) __attribute__((always_inline)) {
      return middle(max(max(low(a), low(b)), low(c)), middle(mid(a), mid(b), mid(c)), min(min(high(a), high(b)), high(c)));
    };
    d[y * w] = pixel(0, 0, 1);
    for (int x = 1; x < w - 1; x++) d[y * w + x] = pixel(x - 1, x, x + 1);
    d[y * w + w - 1] = pixel(w - 2, w - 1, w - 1);
  }
}

int main() {
  race(run, input<byte>(0), input<byte>(1), 512, 256);
}
