#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "wavelet/banded_matrix.h"

namespace aspen {

/// What the wavelets see: the samples, or their first or second differences.
/// The filtered signal starts with the values that integration needs to undo the filter.
enum class Prefilter : std::uint8_t { position, velocity, acceleration };

/// One step from a coarse spline to a finer one: fine = P coarse + Q L⁻¹ coefficients.
struct WaveletLevel {
  BandedMatrix p, q;                    ///< On the filtered signal.
  BandedMatrix position_p, position_q;  ///< The same, after integration.
  BandedMatrix whitening;               ///< The rows of L, which makes the level's wavelets orthonormal.

  /// The index of the level's first coefficient, which is also the size of its coarse spline.
  [[nodiscard]] std::uint32_t first() const { return p.size(); }
  [[nodiscard]] std::uint32_t end() const { return p.size() + q.size(); }
};

/// Endpoint-interpolating cubic B-spline wavelets for a signal of any length.
/// The basis is orthonormal in position, after the prefilter is undone. So one quantiser step suits
/// every coefficient, and an error in one does not drift along the signal.
/// Coefficients run from the coarse block, which starts with the mean, through the levels to the finest.
struct FilterBank {
  std::uint32_t size = 0;
  Prefilter prefilter = Prefilter::velocity;
  BandedMatrix coarse, position_coarse;
  std::vector<WaveletLevel> levels;
  /// For each coefficient, the first sample that it moves.
  std::vector<std::uint32_t> due;
};

/// `size` is at least 1.
FilterBank make_filter_bank(std::uint32_t size, Prefilter prefilter = Prefilter::velocity);

/// Samples to coefficients, by one banded solve a level.
std::vector<double> analyse(const FilterBank& bank, std::span<const double> samples);

/// Coefficients to samples. With several signals, their values take turns in both.
std::vector<double> synthesise(const FilterBank& bank, std::span<const double> coefficients,
                               std::size_t signals = 1);

}  // namespace aspen
