#include "../native.h"

KERNEL void run(int* __restrict table, const unsigned char* image, int w, int h) {
  for (int x = 0, row = 0; x < w; x++) table[x] = row += image[x];
  for (int y = 1; y < h; y++) {
    int* line = table + y * w;
    for (int x = 0, row = 0; x < w; x++) line[x] = line[x - w] + (row += image[y * w + x]);
  }
}

int main() {
  race(run, input<int>(0), input<unsigned char>(1), 512, 256);
}
