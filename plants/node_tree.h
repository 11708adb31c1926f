#pragma once

#include <cstdint>
#include <vector>

#include "aspen/authoring/encoder.h"

namespace aspen {

/// How a node follows its parent, in rising order of its claim to carry on the parent's axis.
enum class Link : std::uint8_t {
  lateral,    ///< The file says that it starts an axis.
  mended,     ///< The file left it loose.
  unstated,   ///< The file joins them, and knows nothing of axes.
  successor,  ///< The file says that it carries on the axis.
};

/// A point of a plant as files give them: in any order, each naming the one that bears it.
struct Node {
  Vec3 position;
  double radius = 0;         ///< Zero where it is unknown.
  std::int32_t parent = -1;  ///< -1 for a root.
  /// The node is borne this share of the way back from its parent to its parent's parent.
  double setback = 0;
  Link link = Link::unstated;
};

/// The share of the way from `from` to `to` at which that segment comes nearest to `point`.
double nearest_share(Vec3 from, Vec3 to, Vec3 point);

inline double distance_to_segment(Vec3 from, Vec3 to, Vec3 point) {
  return distance(point, lerp(from, to, nearest_share(from, to, point)));
}

/// Makes `node` the root of its piece, by reversing the links below it.
void reroot(std::vector<Node>& nodes, std::int32_t node);

/// Gathers what grows from `root` into axes. At a fork, the strongest link carries the axis on, and among
/// equals the child that bears the most wood. With `keep_vertices` every node stays, and Axis::vertices
/// holds its index; otherwise a point that repeats the one before is merged with it.
std::vector<Axis> gather_axes(const std::vector<Node>& nodes, std::int32_t root, bool keep_vertices);

}  // namespace aspen
