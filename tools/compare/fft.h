#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

struct fftw_plan_s;

namespace aspen::comparison {

/// Uninitialised numbers, aligned as FFTW's plans expect.
class FftBuffer {
 public:
  explicit FftBuffer(std::size_t count) : lines_(new Line[count * sizeof(double) / sizeof(Line) + 1]) {}

  [[nodiscard]] double* data() const { return lines_[0].values; }
  double& operator[](std::size_t i) const { return data()[i]; }

 private:
  struct alignas(64) Line {
    double values[64 / sizeof(double)];
  };
  std::unique_ptr<Line[]> lines_;
};

/// FFTW's complex transforms of one size, unscaled. A number is its real part and then its imaginary part.
/// Any number of threads may use one at once.
class Fft {
 public:
  /// Planning is slow, so each size is planned once and kept.
  static const Fft& of_size(std::uint32_t size);

  ~Fft();
  Fft(const Fft&) = delete;
  Fft& operator=(const Fft&) = delete;

  // Each may overwrite `in`.
  void forward(const FftBuffer& in, const FftBuffer& out) const;
  void backward(const FftBuffer& in, const FftBuffer& out) const;

 private:
  explicit Fft(std::uint32_t size);

  fftw_plan_s* forward_;
  fftw_plan_s* backward_;
};

}  // namespace aspen::comparison
