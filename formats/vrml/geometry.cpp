#include "formats/vrml/geometry.h"

#include <map>
#include <numeric>
#include <unordered_map>

#include "formats/vrml/face_set.h"
#include "formats/vrml/timeline.h"
#include "plants/measures.h"

namespace aspen::vrml {
namespace {

/// Cutting takes time with the cube of the corners at worst. Larger faces stay fans.
constexpr std::size_t most_cut_corners = 1024;

std::vector<Vec3> points_of(const Scene& scene, const Node& coordinate) {
  for (const Node* sender : scene.senders(coordinate, "point")) {
    if (sender->kind != Kind::coordinate_interpolator) continue;
    const Keys keys = read_keys(scene, *sender);
    std::vector<Vec3> points(keys.width / 3);
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = keys.vector({}, i);
    if (!points.empty()) return points;
  }
  return scene.vectors(coordinate, "point");
}

/// A property's value at each corner, padded with zeros to three numbers.
std::vector<Vec3> corner_values(const Scene& scene, const Node& node, const Property& property,
                                const IndexLists& faces) {
  const Node* holder = scene.child(node, property.node);
  if (holder == nullptr) return {};
  const std::size_t width = same_word(holder->type, "ColorRGBA") ? 4 : property.width;
  const std::span<const double> values = scene.numbers(*holder, property.values, width);
  if (values.empty()) return {};
  Binding binding{.indices = faces.indices};
  if (node.kind == Kind::face_set) binding = read_binding(scene, node, property);
  check_indices(scene, node, node.find(property.index) != nullptr ? property.index : property.node,
                binding.indices, values.size() / width);
  std::vector<Vec3> result;
  for (std::size_t face = 0; face < faces.sizes.size(); ++face) {
    for (std::uint32_t i = 0; i < faces.sizes[face]; ++i) {
      const double* value = &values[width * binding.indices[binding.per_face ? face : result.size()]];
      result.push_back({value[0], value[1], width > 2 ? value[2] : 0});
    }
  }
  return result;
}

/// VRML's default: along the two longest sides of the box around the points.
std::vector<std::array<double, 2>> box_mapping(const Geometry& geometry) {
  Box box;
  for (const Vec3 point : geometry.points) box.add(point);
  std::array axes{0, 1, 2};
  std::stable_sort(axes.begin(), axes.end(), [size = box.size()](int a, int b) { return size[a] > size[b]; });
  std::vector<std::array<double, 2>> result;
  for (const std::uint32_t index : geometry.faces.indices) {
    const Vec3 share = (geometry.points[index] - box.low) / std::max(box.size()[axes[0]], 1e-30);
    result.push_back({share[axes[0]], share[axes[1]]});
  }
  return result;
}

IndexLists triangles_of(const Scene& scene, const Node& node, std::size_t point_count) {
  IndexLists faces;
  for (const double index : scene.numbers(node, "index", 3))
    faces.indices.push_back(as_index(scene, node, "index", index));
  if (same_word(node.type, "TriangleSet")) {
    faces.indices.resize(point_count / 3 * 3);
    std::iota(faces.indices.begin(), faces.indices.end(), 0);
  }
  faces.sizes.assign(faces.indices.size() / 3, 3);
  return faces;
}

/// Newell's, which suits any polygon.
Vec3 face_normal(const Geometry& geometry, std::size_t first, std::uint32_t size) {
  const auto at = [&](std::size_t i) { return geometry.points[geometry.faces.indices[first + i]]; };
  Vec3 sum;
  for (std::uint32_t i = 2; i < size; ++i) sum += cross(at(i - 1) - at(0), at(i) - at(0));
  return length(sum) > 0 ? sum / length(sum) : sum;
}

/// Appends the corners of a face's triangles, by clipping its ears.
void clip_ears(const Geometry& geometry, std::uint32_t first, std::uint32_t size,
               std::vector<std::uint32_t>& out) {
  const Vec3 normal = face_normal(geometry, first, size);
  std::vector<std::uint32_t> ring(size);
  std::iota(ring.begin(), ring.end(), first);
  const auto at = [&](std::uint32_t corner) { return geometry.points[geometry.faces.indices[corner]]; };
  const auto turns_left = [&](Vec3 a, Vec3 b, Vec3 c) { return dot(cross(b - a, c - a), normal) >= 0; };
  for (std::size_t tip = 0, misses = 0; ring.size() >= 3; tip %= ring.size()) {
    const std::array ear{ring[(tip + ring.size() - 1) % ring.size()], ring[tip],
                         ring[(tip + 1) % ring.size()]};
    const Vec3 a = at(ear[0]), b = at(ear[1]), c = at(ear[2]);
    const auto blocks = [&](std::uint32_t corner) {
      const Vec3 p = at(corner);
      return p != a && p != b && p != c && turns_left(a, b, p) && turns_left(b, c, p) && turns_left(c, a, p);
    };
    // A face that crosses itself may have no ear, and then any corner must do.
    if (misses > ring.size() || (turns_left(a, b, c) && std::ranges::none_of(ring, blocks))) {
      out.insert(out.end(), ear.begin(), ear.end());
      ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(tip));
      if (misses <= ring.size() + 1) misses = 0;
    } else {
      ++tip;
      ++misses;
    }
  }
}

template <typename Value>
void pick(std::vector<Value>& values, const std::vector<std::uint32_t>& corners) {
  if (values.empty()) return;
  std::vector<Value> picked;
  picked.reserve(corners.size());
  for (const std::uint32_t corner : corners) picked.push_back(values[corner]);
  values = std::move(picked);
}

}  // namespace

std::optional<Geometry> read_geometry(const Scene& scene, const Node& node) {
  if (node.kind != Kind::face_set && node.kind != Kind::line_set && node.kind != Kind::point_set &&
      node.kind != Kind::triangle_set) {
    return tessellate(scene, node);
  }
  Geometry geometry{.coordinate = scene.child(node, "coord")};
  if (geometry.coordinate != nullptr) geometry.points = points_of(scene, *geometry.coordinate);
  if (geometry.points.empty()) return geometry;
  if (node.kind == Kind::face_set) geometry.faces = read_runs(scene, node, 3);
  if (node.kind == Kind::line_set) geometry.lines = read_runs(scene, node, 2);
  if (node.kind == Kind::triangle_set) geometry.faces = triangles_of(scene, node, geometry.points.size());
  for (const IndexLists* lists : {&geometry.faces, &geometry.lines}) {
    check_indices(scene, node, node.kind == Kind::triangle_set ? "index" : "coordIndex", lists->indices,
                  geometry.points.size());
  }
  for (const Vec3 value : corner_values(scene, node, properties[1], geometry.faces))
    geometry.texture_coordinates.push_back({value.x, value.y});
  if (geometry.texture_coordinates.empty()) geometry.texture_coordinates = box_mapping(geometry);
  geometry.colours = corner_values(scene, node, properties[2], geometry.faces);
  geometry.normals = corner_values(scene, node, properties[3], geometry.faces);
  const bool smooth = node.kind == Kind::triangle_set && scene.flag(node, "normalPerVertex", true);
  geometry.crease_angle = smooth ? 4 : scene.number(node, "creaseAngle", 0) * scene.radians;
  geometry.solid = scene.flag(node, "solid", true);
  geometry.counterclockwise = scene.flag(node, "ccw", true);
  geometry.convex = scene.flag(node, "convex", true);
  return geometry;
}

void cut_concave_faces(Geometry& geometry) {
  std::vector<std::uint32_t> corners, sizes;
  std::uint32_t first = 0;
  for (const std::uint32_t size : geometry.faces.sizes) {
    if (size <= most_cut_corners) {
      clip_ears(geometry, first, size, corners);
      sizes.insert(sizes.end(), size - 2, 3);
    } else {
      for (std::uint32_t i = 0; i < size; ++i) corners.push_back(first + i);
      sizes.push_back(size);
    }
    first += size;
  }
  geometry.faces.sizes = std::move(sizes);
  pick(geometry.faces.indices, corners);
  pick(geometry.texture_coordinates, corners);
  pick(geometry.colours, corners);
  pick(geometry.normals, corners);
}

std::vector<std::uint32_t> smoothing_of(const Geometry& geometry) {
  const std::vector<std::uint32_t>& vertices = geometry.faces.indices;
  std::vector<std::uint32_t> numbers(vertices.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  if (!geometry.normals.empty()) {
    std::map<std::array<double, 3>, std::uint32_t> known;
    for (std::uint32_t i = 0; i < numbers.size(); ++i) {
      const Vec3 normal = geometry.normals[i];
      numbers[i] = known.try_emplace({normal.x, normal.y, normal.z}, i).first->second;
    }
    return numbers;
  }
  const auto root = [&](std::uint32_t corner) {
    while (numbers[corner] != corner) corner = numbers[corner] = numbers[numbers[corner]];
    return corner;
  };
  struct Side {
    std::uint32_t low, high;  ///< The corners at the edge's lower and higher vertex.
    Vec3 normal;
  };
  std::unordered_map<std::uint64_t, Side> sides;
  std::uint32_t first = 0;
  for (const std::uint32_t size : geometry.faces.sizes) {
    const Vec3 normal = face_normal(geometry, first, size);
    for (std::uint32_t i = 0; i < size && geometry.crease_angle > 0; ++i) {
      Side side{first + i, first + (i + 1) % size, normal};
      if (vertices[side.low] > vertices[side.high]) std::swap(side.low, side.high);
      const Side other =
          sides.try_emplace(std::uint64_t{vertices[side.low]} << 32 | vertices[side.high], side)
              .first->second;
      if (std::acos(std::clamp(dot(normal, other.normal), -1.0, 1.0)) >= geometry.crease_angle) continue;
      numbers[root(side.low)] = root(other.low);
      numbers[root(side.high)] = root(other.high);
    }
    first += size;
  }
  for (std::uint32_t i = 0; i < numbers.size(); ++i) numbers[i] = root(i);
  return numbers;
}

}  // namespace aspen::vrml
