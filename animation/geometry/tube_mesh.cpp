#include <algorithm>
#include <cmath>
#include <numbers>

#include "aspen/shape.h"

namespace aspen {
namespace {

/// So that the flat sides of a tube stay within `flatness` of its circle, within reason.
std::uint32_t side_count(double radius, double flatness) {
  const double needed = std::numbers::pi / std::acos(std::max(0.0, 1 - flatness / radius));
  return needed < 24 ? std::max(5U, static_cast<std::uint32_t>(std::ceil(needed))) : 24;
}

bool add_tube(const Branch& branch, const Branch& posed, double flatness, std::uint64_t most_vertices,
              Mesh& mesh) {
  std::vector<Vec3> centres;
  std::vector<double> radii;
  Vec3 latest;
  for (const double parameter : flatten(branch, flatness)) {
    const Vec3 centre = point_at(branch, parameter);
    if (!centres.empty() && distance(centre, latest) < 1e-3 * flatness) continue;
    latest = centre;
    centres.push_back(point_at(posed, parameter));
    radii.push_back(radius_at(branch, parameter));
  }
  if (centres.size() < 2) return true;
  const std::uint32_t sides = side_count(*std::max_element(radii.begin(), radii.end()), flatness);
  if (mesh.vertices.size() + centres.size() * sides > most_vertices) return false;
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  Frame frame;
  for (std::size_t i = 0; i < centres.size(); ++i) {
    const Vec3 before = i > 0 ? normalized(centres[i] - centres[i - 1]) : Vec3{};
    const Vec3 after = i + 1 < centres.size() ? normalized(centres[i + 1] - centres[i]) : Vec3{};
    // Each ring leans on the one before, so that the tube does not twist.
    frame = frame_along(normalized(before + after, frame.z), frame.x);
    const auto ring = static_cast<std::uint32_t>(mesh.vertices.size());
    for (std::uint32_t side = 0; side < sides; ++side) {
      const double angle = 2 * std::numbers::pi * side / sides;
      mesh.vertices.push_back(centres[i] + frame.to_world({std::cos(angle), std::sin(angle), 0}) * radii[i]);
      const std::uint32_t next = (side + 1) % sides;
      if (i == 0) continue;
      mesh.faces.sizes.push_back(4);
      mesh.faces.indices.insert(mesh.faces.indices.end(),
                                {ring - sides + side, ring - sides + next, ring + next, ring + side});
    }
  }
  const auto last = static_cast<std::uint32_t>(mesh.vertices.size()) - sides;
  mesh.faces.sizes.insert(mesh.faces.sizes.end(), {sides, sides});
  for (std::uint32_t side = sides; side-- > 0;) mesh.faces.indices.push_back(first + side);
  for (std::uint32_t side = 0; side < sides; ++side) mesh.faces.indices.push_back(last + side);
  return true;
}

}  // namespace

std::optional<Mesh> tube_mesh(const Plant& rest, const Plant& posed, double flatness,
                              std::uint64_t most_vertices) {
  Mesh mesh{.up = rest.up};
  for (std::size_t i = 0; i < rest.branches.size(); ++i) {
    if (!add_tube(rest.branches[i], posed.branches[i], flatness, most_vertices, mesh)) return std::nullopt;
  }
  return mesh;
}

}  // namespace aspen
