#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "wavelet/filter_bank.h"

namespace aspen {

/// A velocity filter bank in single precision, laid out to rebuild many signals at once, one in each
/// vector lane. The instruction set is chosen at run time.
class Synthesis {
 public:
  /// One output of a filter: runs of the coarse spline and of the coefficients, with weights in that order.
  struct Taps {
    std::uint16_t first_coarse = 0, coarse_count = 0, first_detail = 0, detail_count = 0;
  };

  struct Stage {
    std::uint32_t first = 0;  ///< The coefficient that `whitening` starts at.
    std::uint32_t size = 0;   ///< Of the finer spline.
    std::vector<Taps> whitening;
    /// Each serves two outputs, whose weights take turns.
    std::vector<Taps> refinement;
    std::vector<float> whitening_weights, weights;
  };

  explicit Synthesis(const FilterBank& bank);

  /// Writes sample `t` of signal `i`, plus `offsets[i]`, to `out[t * stride + i]`.
  /// Each signal's coefficients must be readable up to the next multiple of 16.
  void run(std::span<const float* const> signals, const float* offsets, float* out, std::size_t stride) const;

 private:
  std::vector<Stage> stages_;
};

}  // namespace aspen
