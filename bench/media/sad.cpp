#include "../native.h"

KERNEL int run(const unsigned char* a, const unsigned char* b, int n) {
  int total = 0;
  for (int i = 0; i < n; i++) total += std::abs(a[i] - b[i]);
  return total;
}

int main() {
  race(run, input<unsigned char>(0), input<unsigned char>(1), 512 * 256);
}
