#include "../native.h"

using vec4f = float __attribute__((vector_size(16)));

KERNEL void run(vec4f* __restrict states, const float* sightings, int n, const vec4f* m, vec4f gainX, vec4f gainY) {
  vec4f state = {};
  for (int t = 0; t < n; t++) {
    const vec4f expected = m[0] * state[0] + m[1] * state[1] + m[2] * state[2] + m[3] * state[3];
    state = expected + gainX * (sightings[2 * t] - expected[0]) + gainY * (sightings[2 * t + 1] - expected[1]);
    states[t] = state;
  }
}

int main() {
  race(run, (vec4f*)input<float>(0), input<float>(1), 8192, (vec4f*)input<float>(2), *(vec4f*)input<float>(3),
       *(vec4f*)input<float>(4));
}
