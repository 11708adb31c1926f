#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

struct fftw_plan_s;
struct fftwf_plan_s;

namespace aspen::comparison {

/// Uninitialised numbers, aligned as FFTW's plans expect.
template <typename Real>
class FftBuffer {
 public:
  explicit FftBuffer(std::size_t count) : lines_(new Line[count * sizeof(Real) / sizeof(Line) + 1]) {}

  [[nodiscard]] Real* data() const { return lines_[0].values; }
  Real& operator[](std::size_t i) const { return data()[i]; }

 private:
  struct alignas(64) Line {
    Real values[64 / sizeof(Real)];
  };
  std::unique_ptr<Line[]> lines_;
};

/// FFTW's complex transforms of one size, unscaled. A number is its real part and then its imaginary part.
/// Any number of threads may use one at once.
class Fft {
 public:
  /// The floats in one row of a block: half as many complex signals, side by side.
  static constexpr std::size_t block_width = 32;

  /// Planning is slow, so each size is planned once and kept.
  static const Fft& of_size(std::uint32_t size);

  ~Fft();
  Fft(const Fft&) = delete;
  Fft& operator=(const Fft&) = delete;

  // Each may overwrite `in`.
  void forward(const FftBuffer<double>& in, const FftBuffer<double>& out) const;
  void backward(const FftBuffer<double>& in, const FftBuffer<double>& out) const;
  void backward_block(const FftBuffer<float>& in, const FftBuffer<float>& out) const;

 private:
  explicit Fft(std::uint32_t size);

  fftw_plan_s* forward_;
  fftw_plan_s* backward_;
  fftwf_plan_s* backward_block_;
};

}  // namespace aspen::comparison
