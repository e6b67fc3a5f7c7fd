#include "../native.h"

KERNEL void run(double* __restrict depths, const double* rays, int n, const double* spheres, int count) {
  for (int i = 0; i < n; i++) {
    const double* r = rays + 3 * i;
    const double scale = 1 / std::sqrt(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]), x = r[0] * scale, y = r[1] * scale, z = r[2] * scale;
    double nearest = 100;
    for (const double* s = spheres; s < spheres + 4 * count; s += 4) {
      const double along = s[0] * x + s[1] * y + s[2] * z;
      const double reach = along * along - (s[0] * s[0] + s[1] * s[1] + s[2] * s[2]) + s[3] * s[3];
      if (reach > 0) {
        const double t = along - std::sqrt(reach);
        if (t > 0 && t < nearest) nearest = t;
      }
    }
    depths[i] = nearest;
  }
}

int main() {
  race(run, input<double>(0), input<double>(1), 1024, input<double>(2), 32);
}
