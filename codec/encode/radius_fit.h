#pragma once

#include <span>
#include <vector>

#include "codec/plant/branch_code.h"

namespace aspen {

/// A decoded radius lies within this share of the input's.
inline constexpr double radius_tolerance = 0.05;

struct RadiusFit {
  std::int32_t first_level = 0;
  std::uint32_t fineness = 0;
  std::vector<RadiusLevel> knots;
  double bits = 0;  ///< An estimate.
};

/// Moves parameters apart just enough to rise along a branch, with a place for a knot between any two.
/// Points that meet the curve at one place could not otherwise keep different radii.
void separate(std::span<RadiusKnot> samples, std::size_t pieces);

/// A cheap profile that is within `radius_tolerance` of every sample. The samples have been separated.
RadiusFit fit_radii(std::span<const RadiusKnot> samples, std::size_t pieces);

}  // namespace aspen
