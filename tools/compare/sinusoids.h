#pragma once

#include <cstdint>
#include <vector>

namespace aspen::comparison {

/// An orthonormal basis from slow to fast, laid out so that one complex FFT of its own size computes it.
struct Sinusoids {
  /// Has the real part of (`real` + i `imaginary`) exp(2πi `bin` m / size) in place m.
  struct Wave {
    std::uint32_t bin = 0;
    double real = 0, imaginary = 0;
  };

  /// A frame is one place of the FFT's output, or its negative.
  struct Place {
    std::uint32_t index = 0;
    float sign = 1;
  };

  std::vector<Wave> waves;
  std::vector<Place> frames;
};

/// The real DFT: the mean, then a cosine and a sine for each whole number of periods.
Sinusoids whole_periods(std::uint32_t size);

/// The DCT-II: cos(πk (t + ½) / size), for k from 0.
Sinusoids half_cosines(std::uint32_t size);

/// The same with sines, for k from 1. They are the running sums of a DCT's cosines.
Sinusoids half_sines(std::uint32_t size);

}  // namespace aspen::comparison
