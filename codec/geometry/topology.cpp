#include "codec/geometry/topology.h"

#include <algorithm>

namespace aspen {

void Topology::add_face(std::span<const std::uint32_t> corners) {
  for (const std::uint32_t vertex : corners) {
    vertices.push_back(vertex);
    faces.push_back(face_count());
    across.push_back(none);
    vertex_count = std::max(vertex_count, vertex + 1);
  }
  starts.push_back(vertices.size());
}

bool Topology::is_back(std::uint32_t index) const {
  if (index == 0 || size_of(index) < 3 || size_of(index) != size_of(index - 1)) return false;
  const std::span back = face(index), front = face(index - 1);
  return back[0] == front[0] && std::equal(back.begin() + 1, back.end(), front.rbegin());
}

std::vector<std::uint32_t> Topology::corner_order() const {
  std::vector<std::uint32_t> own_starts(starts.size()), order(vertices.size());
  for (std::uint32_t index = 0; index < face_count(); ++index)
    own_starts[face_order[index] + 1] = size_of(index);
  for (std::uint32_t index = 0; index < face_count(); ++index) own_starts[index + 1] += own_starts[index];
  for (std::uint32_t corner = 0; corner < order.size(); ++corner)
    order[corner] = own_starts[face_order[faces[corner]]] + place_of(corner);
  return order;
}

IndexLists Topology::own_faces() const {
  IndexLists lists{std::vector<std::uint32_t>(face_count()), std::vector<std::uint32_t>(vertices.size())};
  for (std::uint32_t index = 0; index < face_count(); ++index)
    lists.sizes[face_order[index]] = size_of(index);
  const std::vector<std::uint32_t> order = corner_order();
  for (std::uint32_t corner = 0; corner < order.size(); ++corner)
    lists.indices[order[corner]] = vertex_order[vertices[corner]];
  return lists;
}

}  // namespace aspen
