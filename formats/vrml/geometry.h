#pragma once

#include <array>
#include <optional>

#include "aspen/shape.h"
#include "formats/vrml/scene.h"

namespace aspen::vrml {

/// Any geometry node, as polygons and polylines.
struct Geometry {
  std::vector<Vec3> points;
  const Node* coordinate = nullptr;  ///< The Coordinate node that holds the points, if one does.
  IndexLists faces, lines;
  // Each of these is empty, or has a value for each corner of `faces`.
  std::vector<std::array<double, 2>> texture_coordinates;
  std::vector<Vec3> colours, normals;

  double crease_angle = 0;
  bool solid = true, counterclockwise = true, convex = true;
};

/// Nothing for a type of node that is not read. A Coordinate that is animated gets its first key. Throws
/// Error.
std::optional<Geometry> read_geometry(const Scene& scene, const Node& node);

/// A Box, Cone, Cylinder, Sphere, ElevationGrid or Extrusion, or else nothing. Throws Error.
std::optional<Geometry> tessellate(const Scene& scene, const Node& node);

/// Cuts concave faces into triangles, which VRML asks for with `convex FALSE`.
void cut_concave_faces(Geometry& geometry);

/// For each corner, a number that it shares with those at its vertex that have the same normal.
std::vector<std::uint32_t> smoothing_of(const Geometry& geometry);

}  // namespace aspen::vrml
