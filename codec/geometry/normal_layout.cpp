#include "codec/geometry/normal_layout.h"

#include <utility>

#include "codec/lattice.h"

namespace aspen {
namespace {

/// In the stereographic plane around a guess. No point there is further than the tolerance from a whole step.
constexpr double plane_step = 0.0368;
/// The cosine of 3.3°. A copy adds a little to its twin's error.
constexpr double copy_tolerance = 0.99834;
/// Found normals take the place of the guesses from the values before.
constexpr unsigned from_faces = from_successor, from_back = from_last_two;

Vec3 moved(Vec3 guess, const Steps& miss) {
  const Vec3 x = perpendicular(guess), flat = (x * miss[0] + cross(guess, x) * miss[1]) * plane_step;
  return normalized(guess * (1 - dot(flat, flat)) + flat * 2);
}

Steps miss_of(Vec3 guess, Vec3 normal) {
  if (dot(guess, normal) >= normal_tolerance) return {};
  const Vec3 x = perpendicular(guess);
  const double along = 1 + dot(guess, normal);
  // The far pole lies at infinity, but a hundred radii out is within two degrees of it.
  if (along < 1e-4) return {nearest_step(100 / plane_step)};
  return {nearest_step(dot(normal, x) / along / plane_step),
          nearest_step(dot(normal, cross(guess, x)) / along / plane_step)};
}

class NormalCoder {
 public:
  NormalCoder(ArithmeticCoder& coder, const Topology& topology, const Wedges& wedges,
              std::span<const Vec3> found, std::vector<Vec3>& normals)
      : coder_(coder),
        topology_(topology),
        wedges_(wedges),
        found_(found),
        normals_(normals),
        residuals_(coder),
        latest_(topology.vertex_count, Topology::none) {}

  void code_piece(std::size_t piece, const Affine& map) {
    const std::uint32_t first = wedges_.firsts[piece], end = wedges_.firsts[piece + 1];
    const std::uint32_t lag =
        wedges_.follow_twins[piece] == 1 ? first - wedges_.firsts[topology_.pieces[piece].twin] : 0;
    const Affine turn = map * (1 / std::max(stretch(map), 1e-30));
    const auto turned = [&](Vec3 normal) {
      return normalized(turn.normal(normal) * (turn.mirrors() ? -1 : 1), {});
    };
    bool follows = lag > 0 && !coder_.reads();
    for (std::uint32_t id = first; follows && id < end; ++id) {
      const Vec3 copy = turned(normals_[id - lag]);
      follows =
          copy == Vec3{} ? stands_for(found_[id], normals_[id]) : dot(copy, normals_[id]) >= copy_tolerance;
    }
    if (lag > 0 && coder_.bit(follows_twin_, follows)) {
      for (std::uint32_t id = first; id < end; ++id) normals_[id] = turned(normals_[id - lag]);
      return;
    }
    for (std::uint32_t corner = topology_.pieces[piece].corner, id = first; id < end; ++corner) {
      if (wedges_.ids[corner] != id) continue;
      code_wedge(corner, lag > 0 ? turned(shown(id - lag)) : Vec3{});
      ++id;
    }
  }

 private:
  [[nodiscard]] Vec3 shown(std::uint32_t id) const {
    return normals_[id] == Vec3{} ? normalized(found_[id]) : normals_[id];
  }

  void code_wedge(std::uint32_t corner, Vec3 twin) {
    const std::uint32_t id = wedges_.ids[corner];
    const Guesses<Triple> stencil = stencil_at(topology_, wedges_.ids, corner, 0);
    Guesses<Vec3> guesses;
    for (unsigned guess = 0; guess < guess_count; ++guess) {
      if (!stencil.has(guess)) continue;
      const auto [a, b, less] = stencil.values[guess];
      guesses.set(guess,
                  normalized(shown(wedges_.ids[a]) + shown(wedges_.ids[b]) - shown(wedges_.ids[less])));
    }
    if (twin != Vec3{}) guesses.set(from_twin, twin);
    guesses.set(from_faces, normalized(found_[id]));
    guesses.set(from_last, id > 0 ? shown(id - 1) : Vec3{0, 1, 0});
    const std::uint32_t other = std::exchange(latest_[topology_.vertices[corner]], id);
    if (other != Topology::none) guesses.set(from_back, -shown(other));

    Guesses<Steps> misses{.mask = guesses.mask};
    std::uint32_t allowed = 1U << from_faces;
    if (const Vec3 normal = normals_[id]; normal != Vec3{}) {
      for (unsigned guess = 0; guess < guess_count; ++guess) {
        if (guesses.has(guess)) misses.values[guess] = miss_of(guesses.values[guess], normal);
      }
      const bool misleads = misses.values[from_faces] == Steps{} && !stands_for(found_[id], normal);
      allowed = guesses.mask - (misleads ? allowed : 0);
    }
    const unsigned choice = residuals_.code(misses, 2, allowed);
    const Steps& miss = misses.values[choice];
    normals_[id] = choice == from_faces && miss == Steps{} ? Vec3{} : moved(guesses.values[choice], miss);
  }

  ArithmeticCoder& coder_;
  const Topology& topology_;
  const Wedges& wedges_;
  std::span<const Vec3> found_;
  std::vector<Vec3>& normals_;
  ResidualCoder residuals_;
  std::vector<std::uint32_t> latest_;  ///< For each vertex, its last wedge so far.
  BitModel follows_twin_;
};

}  // namespace

std::vector<Vec3> found_normals(const Topology& topology, const Wedges& wedges,
                                std::span<const Vec3> vertices) {
  std::vector<Vec3> sums(wedges.count());
  std::vector<double> areas(wedges.count());
  for (std::uint32_t face = 0; face < topology.face_count(); ++face) {
    // The triangles of a fan from the polygon's own first corner, as a renderer has them.
    const std::uint32_t size = topology.size_of(face);
    const auto corner = [&](std::uint32_t place) {
      return topology.starts[face] + (place + size - topology.rotations[face]) % size;
    };
    for (std::uint32_t last = 2; last < size; ++last) {
      const std::array corners{corner(0), corner(last - 1), corner(last)};
      const auto at = [&](std::size_t i) { return vertices[topology.vertices[corners[i]]]; };
      const Vec3 area = cross(at(1) - at(0), at(2) - at(0));
      for (const std::uint32_t each : corners) {
        sums[wedges.ids[each]] += area;
        areas[wedges.ids[each]] += length(area);
      }
    }
  }
  for (std::size_t id = 0; id < sums.size(); ++id) sums[id] = areas[id] > 0 ? sums[id] / areas[id] : Vec3{};
  return sums;
}

bool stands_for(Vec3 found, Vec3 authored) {
  // Where faces all but cancel, the least bend would swing their sum about.
  constexpr double steady = 0.2;
  return authored == Vec3{} ||
         (length(found) > steady && dot(normalized(found), authored) >= normal_tolerance);
}

void code_normals(ArithmeticCoder& coder, const Topology& topology, const Wedges& wedges,
                  std::span<const Vec3> found, std::span<const Affine> maps, std::vector<Vec3>& normals) {
  normals.resize(wedges.count());
  NormalCoder layout(coder, topology, wedges, found, normals);
  for (std::size_t piece = 0; piece + 1 < topology.pieces.size(); ++piece)
    layout.code_piece(piece, maps[piece]);
}

}  // namespace aspen
