#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/species.h"
#include "codec/vec.h"

namespace aspen {

/// Stands for the first control point of a borne branch, which lies on its parent and so needs no track.
inline constexpr std::uint32_t no_track = UINT32_MAX;

/// A corner of a radius profile, which is linear between its knots.
struct RadiusKnot {
  double parameter = 0;
  double radius = 0;
};

/// A chain of Bézier pieces. Its parameter runs from 0 to the number of pieces, one unit a piece.
struct Branch {
  std::int32_t parent = -1;  ///< An earlier branch, or -1 for the trunk.
  double attachment = 0;     ///< The parameter on the parent at which this branch starts.
  /// Of each piece: 1, 2 or 3.
  std::vector<std::uint8_t> degrees;
  /// The control points at rest: the start, then `degree` more for each piece.
  std::vector<Vec3> points;
  /// The track that moves each control point. A borne branch has `no_track` first.
  std::vector<std::uint32_t> tracks;
  /// At least one knot, by rising parameter. The radius is constant beyond the first and the last.
  std::vector<RadiusKnot> radii;
};

/// A tree of branches, relative to its stream's origin. Parents come before their children.
struct Plant {
  std::vector<Branch> branches;
  /// Of the whole plant, even while some branches have yet to arrive.
  std::uint32_t track_count = 0;
  Species species;
  Up up = Up::z;
};

/// A point of a curve as a weighted sum of `count` control points, from index `first`.
struct Blend {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  std::array<double, 4> weights{};
};

/// The Bernstein weights of one piece at `t` from 0 to 1.
std::array<double, 4> bernstein(int degree, double t);

/// The control points that make the curve at `parameter`, which is clamped to the curve.
Blend blend_at(std::span<const std::uint8_t> degrees, double parameter);

/// The point at `parameter` of the curve with these control points.
Vec3 point_at(std::span<const std::uint8_t> degrees, std::span<const Vec3> points, double parameter);

inline Vec3 point_at(const Branch& branch, double parameter) {
  return point_at(branch.degrees, branch.points, parameter);
}

double radius_at(const Branch& branch, double parameter);

/// Rising parameters whose polyline stays within `flatness` of the curve. They include every piece's
/// ends and every radius knot.
std::vector<double> flatten(const Branch& branch, double flatness);

/// Each track's place at rest. Tracks of branches that have not arrived lie at the trunk's base.
std::vector<Point> rest_pose(const Plant& plant);

/// Moves the control points to `pose`, and each borne branch's start onto its moved parent.
void apply_pose(Plant& plant, std::span<const Point> pose);

}  // namespace aspen
