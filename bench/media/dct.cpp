#include "../native.h"

using vec4f = float __attribute__((vector_size(16)));
using Block = float[8][8];

struct Basis {
  alignas(16) Block matrix, transposed;
  Basis() {
    for (int x = 0; x < 8; x++) {
      for (int u = 0; u < 8; u++) matrix[x][u] = transposed[u][x] = (u ? 0.5 : std::sqrt(1. / 8)) * std::cos((2 * x + 1) * u * M_PI / 16);
    }
  }
} const B;

// Each column of the product is a weighted sum of the columns of `a`, which are two vectors each.
inline void multiply(float (*__restrict out)[8], const Block a, const Block b) {
  const vec4f* columns = (const vec4f*)a;
  for (int c = 0; c < 8; c++) {
    vec4f top = columns[0] * b[c][0], bottom = columns[1] * b[c][0];
    for (int k = 1; k < 8; k++) top += columns[2 * k] * b[c][k], bottom += columns[2 * k + 1] * b[c][k];
    ((vec4f*)out[c])[0] = top, ((vec4f*)out[c])[1] = bottom;
  }
}

KERNEL void run(Block* __restrict out, const Block* blocks, int n) {
  for (int i = 0; i < n; i++) {
    alignas(16) Block half;
    multiply(half, B.matrix, blocks[i]);
    multiply(out[i], half, B.transposed);
  }
}

int main() {
  race(run, (Block*)input<float>(0), (Block*)input<float>(1), 1024);
}
