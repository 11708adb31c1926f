#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "aspen/types.h"

namespace aspen {

/// An endless random field with the spectrum of turbulence: flat for the largest eddies, then falling with
/// the power 5/3. Each component has a mean of 0 and, with no smallest eddy, a variance of 1.
/// It is a sum of octaves of smoothed noise, each a function of the seed and the place alone.
class Eddies {
 public:
  /// Sizes are in metres. With a `period`, the field repeats after that distance along x, and lacks the
  /// eddies that do not fit in it.
  Eddies(double largest, double smallest, std::optional<double> period, std::uint64_t seed);

  /// Writes the field at (x, row × cell, column × cell), row by row.
  void slice(double x, double cell, std::size_t columns, std::span<Vec3> values) const;

 private:
  struct Octave {
    double size = 0, size_along_x = 0;  ///< Between its lattice points.
    std::int64_t repeat = 0;            ///< Lattice points in a period, or zero.
    double amplitude = 0;
    Vec3 shift;  ///< So that no two octaves' lattices line up.
    std::uint64_t seed = 0;
  };

  static void add_octave(const Octave& octave, double x, double cell, std::size_t columns,
                         std::span<Vec3> values);

  std::vector<Octave> octaves_;
};

}  // namespace aspen
