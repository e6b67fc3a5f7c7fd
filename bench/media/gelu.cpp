#include "../native.h"

// The library's tanh is a call, so this is the usual rational function, good to a few ulp.
KERNEL FAST void run(float* __restrict out, const float* xs, int n) {
  for (int i = 0; i < n; i++) {
    const float x = xs[i], u = __builtin_fminf(__builtin_fmaxf(0.7978845608f * (x + 0.044715f * x * x * x), -7.9053111f), 7.9053111f), s = u * u;
    const float high = ((-2.76076848e-16f * s + 2.00018790e-13f) * s - 8.60467152e-11f) * s + 5.12229709e-8f;
    const float p = ((high * s + 1.48572236e-5f) * s + 6.37261929e-4f) * s + 4.89352456e-3f;
    const float q = ((1.19825839e-6f * s + 1.18534706e-4f) * s + 2.26843463e-3f) * s + 4.89352519e-3f;
    out[i] = 0.5f * x * (1 + u * p / q);
  }
}

int main() {
  race(run, input<float>(0), input<float>(1), 32768);
}
