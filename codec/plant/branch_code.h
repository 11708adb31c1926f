#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "aspen/shape.h"
#include "codec/lattice.h"

namespace aspen {

/// A branch in standard form starts at the origin and has its tip at z = 1, with x leaning upward.
/// An instance says where that form stands. Lengths are in lattice steps.
struct Instance {
  std::int32_t parent = -1;
  std::uint32_t piece = 0;     ///< Of the parent.
  std::uint32_t fraction = 0;  ///< Of that piece, in the parent's `divisions`.
  std::uint32_t length = 0;    ///< From start to tip.
  std::uint32_t ring = 0;      ///< The angle from the parent's chord, below `ring_count`.
  std::uint32_t azimuth = 0;   ///< The angle around it, below `azimuth_count`.
  std::int32_t radius = 0;     ///< The level at the start.
  std::vector<std::uint8_t> degrees;
  std::vector<std::uint32_t> tracks;  ///< As in Branch.
};

struct RadiusLevel {
  std::uint32_t position = 0;
  std::int32_t level = 0;
};

/// What makes a branch differ from its model.
struct Details {
  /// For each control point between start and tip. A piece's end is a point in the branch's frame.
  /// An inner point is an offset across the piece's chord, in `inner_step`, and its z is 0.
  std::vector<LatticePoint> points;
  /// Positions count in 2^-fineness of a piece.
  std::uint32_t fineness = 0;
  /// After the instance's own.
  std::vector<RadiusLevel> radii;
};

struct BranchCode {
  Instance instance;
  Details details;
};

/// In lattice steps. An inner control point moves its curve only half as far as itself.
inline constexpr double inner_step = 2.75;
inline constexpr std::uint32_t finest_radius_grid = 12;

/// Eight levels to a doubling keep every radius within 4.5% of one.
inline constexpr double levels_per_doubling = 8;
inline constexpr std::int32_t most_levels = 400;
inline double level_radius(std::int32_t level) { return std::exp2(level / levels_per_doubling); }

/// The places on each piece at which other branches can start.
std::uint32_t divisions(const Instance& instance);
std::uint32_t ring_count(std::uint32_t length);
std::uint32_t azimuth_count(std::uint32_t length, std::uint32_t ring);

/// The frame that the trunk is turned from.
Frame ground_frame(Up up);

/// The axes of the instance's standard form.
Frame instance_frame(const Instance& instance, const Frame& parent, Up up);

/// The axes in which a piece's inner control points are offset.
Frame piece_frame(Vec3 from, Vec3 to, const Frame& branch);

/// Inner control point `index`, from 1, of the piece between `from` and `to`.
Vec3 inner_point(Vec3 from, Vec3 to, int index, int degree, const Frame& frame, const LatticePoint& offset,
                 double step);

/// The branch that starts at `start` with the axes `frame`. Its attachment is left to the caller.
Branch place_branch(const BranchCode& code, Vec3 start, const Frame& frame, double step);
/// Sets just the control points of a branch that was placed before, and has the same details.
void move_branch(const BranchCode& code, Vec3 start, const Frame& frame, double step, Branch& branch);

inline double attachment(const Instance& instance, const Instance& parent) {
  return instance.piece + instance.fraction / static_cast<double>(divisions(parent));
}

}  // namespace aspen
