#include "../native.h"

// With fast math, glibc has vector forms of both functions.
extern "C" __attribute__((const, simd("notinbranch"))) float log10f(float) noexcept;
extern "C" __attribute__((const, simd("notinbranch"))) float atan2f(float, float) noexcept;

KERNEL FAST void run(float* __restrict out, const float* bins, int n) {
  for (int i = 0; i < n; i++) {
    const float x = bins[2 * i], y = bins[2 * i + 1];
    out[2 * i] = 10 * log10f(x * x + y * y + 1e-12f);
    out[2 * i + 1] = atan2f(y, x);
  }
}

int main() {
  race(run, input<float>(0), input<float>(1), 8192);
}
