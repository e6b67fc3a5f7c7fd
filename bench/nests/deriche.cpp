#include "../native.h"

KERNEL void run(
  double* __restrict out, double* __restrict ahead, double* __restrict back, const double* __restrict image, int h,
  int w, double alpha
) {
  const double decay = std::exp(-alpha);
  const double gain = (1 - decay) * (1 - decay) / (1 + 2 * alpha * decay - std::exp(2 * alpha));
  const double a1 = gain, a2 = gain * decay * (alpha - 1);
  const double a3 = gain * decay * (alpha + 1), a4 = -gain * std::exp(-2 * alpha);
  const double b1 = std::pow(2, -alpha), b2 = -std::exp(-2 * alpha);
  for (int i = 0; i < h; i++) {
    double in1 = 0.0, out1 = 0.0, out2 = 0.0;
    for (int j = 0; j < w; j++) {
      const double next = a1 * image[i * w + j] + a2 * in1 + b1 * out1 + b2 * out2;
      in1 = image[i * w + j];
      out2 = out1;
      out1 = next;
      ahead[i * w + j] = next;
    }
  }
  for (int i = 0; i < h; i++) {
    double in1 = 0.0, in2 = 0.0, out1 = 0.0, out2 = 0.0;
    for (int j = w - 1; j >= 0; j--) {
      const double next = a3 * in1 + a4 * in2 + b1 * out1 + b2 * out2;
      in2 = in1;
      in1 = image[i * w + j];
      out2 = out1;
      out1 = next;
      back[i * w + j] = next;
    }
  }
  for (int i = 0; i < h; i++) {
    for (int j = 0; j < w; j++) out[i * w + j] = ahead[i * w + j] + back[i * w + j];
  }
  for (int j = 0; j < w; j++) {
    double in1 = 0.0, out1 = 0.0, out2 = 0.0;
    for (int i = 0; i < h; i++) {
      const double next = a1 * out[i * w + j] + a2 * in1 + b1 * out1 + b2 * out2;
      in1 = out[i * w + j];
      out2 = out1;
      out1 = next;
      ahead[i * w + j] = next;
    }
  }
  for (int j = 0; j < w; j++) {
    double in1 = 0.0, in2 = 0.0, out1 = 0.0, out2 = 0.0;
    for (int i = h - 1; i >= 0; i--) {
      const double next = a3 * in1 + a4 * in2 + b1 * out1 + b2 * out2;
      in2 = in1;
      in1 = out[i * w + j];
      out2 = out1;
      out1 = next;
      back[i * w + j] = next;
    }
  }
  for (int i = 0; i < h; i++) {
    for (int j = 0; j < w; j++) out[i * w + j] = ahead[i * w + j] + back[i * w + j];
  }
}

int main() {
  const int h = 360, w = 240;
  race(run, input<double>(0), input<double>(1), input<double>(2), input<double>(3), h, w, 0.25);
}
