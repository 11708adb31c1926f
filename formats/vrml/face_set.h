#pragma once

#include <array>

#include "aspen/shape.h"
#include "formats/vrml/scene.h"

namespace aspen::vrml {

/// One of the four things that an IndexedFaceSet indexes, by the names of its fields.
struct Property {
  std::string_view node, index, per_vertex, values;
  Kind kind;
  std::size_t width;
};

inline constexpr std::array<Property, 4> properties{{
    {"coord", "coordIndex", "", "point", Kind::coordinate, 3},
    {"texCoord", "texCoordIndex", "", "point", Kind::texture_coordinate, 2},
    {"color", "colorIndex", "colorPerVertex", "color", Kind::colour, 3},
    {"normal", "normalIndex", "normalPerVertex", "vector", Kind::normal, 3},
}};

/// How a property lies on the faces.
struct Binding {
  bool per_face = false;
  std::vector<std::uint32_t> indices;  ///< One for each face, or for each corner.
};

/// One of the numbers in `field`, as an index. Throws Error.
std::uint32_t as_index(const Scene& scene, const Node& node, std::string_view field, double value);

/// The runs of `coordIndex` that have at least `fewest` indices. Throws Error.
IndexLists read_runs(const Scene& scene, const Node& node, std::size_t fewest);

/// The indices of a property for the faces that `read_runs(scene, node, 3)` gives. Throws Error.
Binding read_binding(const Scene& scene, const Node& node, const Property& property);

/// Throws Error unless the indices that `field` of `node` gave are all below `count`.
void check_indices(const Scene& scene, const Node& node, std::string_view field,
                   std::span<const std::uint32_t> indices, std::size_t count);

}  // namespace aspen::vrml
