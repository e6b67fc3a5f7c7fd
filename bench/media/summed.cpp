#include "native.h"

KERNEL void run(int* __restrict table, const unsigned char* image, int w, int h) {
  for (int x = 0, row = 0; x < w; x++) table[x] = row += image[x];
  for (int y = 1; y < h; y++) {
    int* line = table + y * w;
    for (int x = 0, row = 0; x < w; x++) line[x] = line[x - w] + (row += image[y * w + x]);
  }
}

int main() {
  auto table = noise<int>(512 * 256);
  auto image = noise<unsigned char>(512 * 256, 256);
  report([&] { run(table, image, 512, 256); });
}
