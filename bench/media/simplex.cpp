#include "../native.h"

const double GRADIENTS[12][3] = {{1, 1, 0},  {-1, 1, 0},  {1, -1, 0}, {-1, -1, 0}, {1, 0, 1},  {-1, 0, 1},
                                 {1, 0, -1}, {-1, 0, -1}, {0, 1, 1},  {0, -1, 1},  {0, 1, -1}, {0, -1, -1}};

inline int below(double x) { return int(x) - (x < int(x)); }

inline double corner(const unsigned char* perm, int i, int j, int k, double x, double y, double z) {
  const double t = 0.6 - (x * x + y * y + z * z);
  if (t < 0) return 0;
  const double* g = GRADIENTS[perm[i + perm[j + perm[k]]] % 12];
  return t * t * (t * t) * (g[0] * x + g[1] * y + g[2] * z);
}

KERNEL void run(float* __restrict out, int width, int height, int depth, const unsigned char* perm, const double* origin, double scale) {
  for (int w = 0; w < depth; w++) for (int v = 0; v < height; v++) for (int u = 0; u < width; u++) {
    const double px = origin[0] + u * scale, py = origin[1] + v * scale, pz = origin[2] + w * scale, skew = (px + py + pz) / 3;
    const int cx = below(px + skew), cy = below(py + skew), cz = below(pz + skew), i = cx & 255, j = cy & 255, k = cz & 255;
    const double unskew = (cx + cy + cz) / 6.0, x = px - (cx - unskew), y = py - (cy - unskew), z = pz - (cz - unskew);
    const int xy = x >= y, yz = y >= z, zx = z >= x;
    const int i1 = xy & !zx, j1 = yz & !xy, k1 = zx & !yz, i2 = xy | !zx, j2 = yz | !xy, k2 = zx | !yz;
    *out++ = 32 * (corner(perm, i, j, k, x, y, z) +
                   corner(perm, i + i1, j + j1, k + k1, x - i1 + 1. / 6, y - j1 + 1. / 6, z - k1 + 1. / 6) +
                   corner(perm, i + i2, j + j2, k + k2, x - i2 + 1. / 3, y - j2 + 1. / 3, z - k2 + 1. / 3) +
                   corner(perm, i + 1, j + 1, k + 1, x - .5, y - .5, z - .5));
  }
}

int main() {
  race(run, input<float>(0), 32, 32, 32, input<unsigned char>(1), input<double>(2), 0.07);
}
