#include "../native.h"

static inline float weigh(float a, float b, float c, float d, float e) { return a * .0625f + b * .25f + c * .375f + d * .25f + e * .0625f; }

KERNEL void run(unsigned char* __restrict d, float* __restrict t, const unsigned char* s, int w, int h) {
  const int pitch = 4 * w;
  for (int y = 0; y < h; y++) {
    const unsigned char* p = s + y * pitch;
    for (int x : {0, 1, w - 2, w - 1})
      for (int c = 0; c < 4; c++) {
        auto at = [=](int dx) { return p[4 * std::clamp(x + dx, 0, w - 1) + c]; };
        t[y * pitch + 4 * x + c] = weigh(at(-2), at(-1), at(0), at(1), at(2));
      }
    for (int i = 8; i < pitch - 8; i++) t[y * pitch + i] = weigh(p[i - 8], p[i - 4], p[i], p[i + 4], p[i + 8]);
  }
  for (int y = 0; y < h; y++) {
    auto row = [=](int dy) { return t + std::clamp(y + dy, 0, h - 1) * pitch; };
    const float *a = row(-2), *b = row(-1), *c = row(0), *e = row(1), *f = row(2);
    for (int i = 0; i < pitch; i++) d[y * pitch + i] = int(weigh(a[i], b[i], c[i], e[i], f[i]) + .5f);
  }
}

int main() {
  race(run, input<unsigned char>(0), new float[4 * 160 * 160], input<unsigned char>(1), 160, 160);
}
