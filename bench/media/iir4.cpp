#include "../native.h"

using vec4f = float __attribute__((vector_size(16)));

KERNEL void run(vec4f* __restrict out, const vec4f* frames, int n, const float* b, const float* a) {
  vec4f z1 = {}, z2 = {};
  for (int t = 0; t < n; t++) {
    const vec4f x = frames[t], y = b[0] * x + z1;
    z1 = b[1] * x + z2 - a[0] * y;
    z2 = b[2] * x - a[1] * y;
    out[t] = y;
  }
}

int main() {
  race(run, (vec4f*)input<float>(0), (vec4f*)input<float>(1), 24000, input<float>(2), input<float>(3));
}
