#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "aspen/shape.h"
#include "codec/hash.h"

namespace aspen {

/// A place on a branch, as a blend of four of the ControlPoints.
struct Anchor {
  std::uint32_t branch = 0;
  float parameter = 0;
  std::uint32_t first = 0;  ///< The index of the first of the four.
  /// For the position, of the first three. The fourth makes the sum 1.
  std::array<float, 3> weights{};
  /// For the tangent. The fourth makes the sum 0.
  std::array<float, 3> slopes{};
  float size = 0;      ///< A ring's radius, or a leaf's length.
  Point along;         ///< The unit tangent at rest.
  float pattern = 0;   ///< Bark's texture coordinate, or a leaf's own random number from 0 to 1.
  Point across;        ///< A unit normal at rest: where a ring's seam lies, or where a leaf sprouts.
  float openness = 1;  ///< The share of the sky's light that gets here.

  // Only for a leaf of a tuft.
  bool is_stand_in = false;
  /// If it is on its way out, how many handovers ago it left, from 1.
  std::uint8_t departure = 0;
  Point offset;  ///< From its limb, at rest.
};

/// A corner of the polyline that stands for a branch.
struct Station {
  double parameter = 0;
  double distance = 0;  ///< From the branch's start.
  double radius = 0;
  Vec3 across;  ///< A unit normal that does not twist from one station to the next.
};

/// A branch made ready to carry bark and leaves.
struct Course {
  const Branch& branch;
  std::uint32_t index = 0;        ///< In the plant.
  std::uint32_t first_point = 0;  ///< Among the ControlPoints.
  std::vector<Station> stations;
};

/// `branch` has at least one piece, and outlives the course.
Course trace(const Branch& branch, std::uint32_t index, std::uint32_t first_point);

/// `across` need only be roughly normal to the branch.
Anchor anchor_at(const Course& course, double parameter, Vec3 across);

}  // namespace aspen
