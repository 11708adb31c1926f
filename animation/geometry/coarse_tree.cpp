#include "animation/geometry/coarse_tree.h"

#include <algorithm>
#include <map>

#include "animation/geometry/plant_cover.h"
#include "codec/hash.h"

namespace aspen {
namespace {

/// In pixels: the cells in which vertices merge, and the width under which a triangle is left out.
constexpr double cell_pixels = 5, sliver_pixels = 0.3;
/// An artist's card may be a single leaf, so it is enlarged only to this share of a generated one.
constexpr double artists_card_share = 0.6;
constexpr double fewest_cards = 32;

bool is_sliver(Vec3 a, Vec3 b, Vec3 c, double width) {
  return !(length(cross(b - a, c - a)) > width * std::max({distance(a, b), distance(b, c), distance(c, a)}));
}

}  // namespace

DisjointSets clusters_of(std::span<const Vec3> places, const Surface& surface, std::span<const Point> normals,
                         double cell) {
  const auto word = [](double whole) { return __builtin_bit_cast(std::uint64_t, whole + 0.0); };
  std::vector<std::uint64_t> keys(places.size());
  for (std::size_t vertex = 0; vertex < surface.tracks.size(); ++vertex) {
    const Vec3 place = places[surface.tracks[vertex]], normal = to_vec(normals[vertex]);
    std::uint64_t& key = keys[surface.tracks[vertex]] = 1;
    for (int axis = 0; axis < 3; ++axis)
      key = mixed(mixed(key, word(std::floor(place[axis] / cell))), word(std::round(normal[axis] / 1.2)));
  }
  DisjointSets clusters(keys.size());
  for (std::size_t i = 0; i < surface.triangles.size(); ++i) {
    const std::uint32_t a = surface.tracks[surface.triangles[i]],
                        b = surface.tracks[surface.triangles[i % 3 == 2 ? i - 2 : i + 1]];
    if (keys[a] == keys[b]) clusters.join(a, b);
  }
  return clusters;
}

MeshLeaves leaves_of(const Rig& rig, const Surface& surface) {
  MeshLeaves found{.leaf_of_track = std::vector(rig.vertices.size(), no_leaf)};
  std::map<std::uint64_t, std::uint32_t> by_stalk;
  std::vector<double> counts;
  for (const auto& [first, count, stalk] : rig.anatomy.leaves) {
    const std::uint32_t leaf =
        by_stalk.emplace(mixed(mixed(1, stalk[0]), stalk[1]), counts.size()).first->second;
    if (leaf == counts.size()) {
      found.leaves.push_back({lerp(rig.vertices[stalk[0]], rig.vertices[stalk[1]], 0.5), {}, {}});
      counts.push_back(0);
    }
    for (std::uint32_t track = first; track < first + count; ++track) {
      found.leaf_of_track[track] = leaf;
      found.leaves[leaf].middle += (rig.vertices[track] - found.leaves[leaf].middle) / ++counts[leaf];
    }
  }
  for (std::size_t i = 0; i < surface.triangles.size(); i += 3) {
    const auto track = [&](std::size_t corner) { return surface.tracks[surface.triangles[i + corner]]; };
    if (found.leaf_of_track[track(0)] == no_leaf) continue;
    const Vec3 a = rig.vertices[track(0)],
               area = cross(rig.vertices[track(1)] - a, rig.vertices[track(2)] - a);
    Vec3& facing = found.leaves[found.leaf_of_track[track(0)]].facing;
    facing += dot(facing, area) < 0 ? -area : area;
  }
  for (const MeshLeaves::Leaf& leaf : found.leaves)
    found.mean_length += 2 * distance(leaf.stalk, leaf.middle) / static_cast<double>(counts.size());
  return found;
}

CoarseTree coarse_tree(std::span<const Vec3> places, const Surface& surface, std::span<const Point> normals,
                       const MeshLeaves& leaves, double grain) {
  const double scale =
      std::max(1.0, std::min(artists_card_share * card_pixels * grain / (leaves.mean_length + 1e-9),
                             std::sqrt(static_cast<double>(leaves.leaves.size()) / fewest_cards)));
  DisjointSets clusters = clusters_of(places, surface, normals, cell_pixels * grain);
  CoarseTree coarse;
  std::vector<std::uint32_t> renumbered(surface.tracks.size(), no_track);
  std::size_t first = 0;
  for (const std::uint32_t end : surface.triangle_ends) {
    for (; first < end; first += 3) {
      std::array<CoarseTree::Vertex, 3> corners;
      std::uint32_t any_leaf = no_leaf;
      for (std::size_t i = 0; i < 3; ++i) {
        const std::uint32_t source = surface.triangles[first + i], own = surface.tracks[source];
        const std::uint32_t leaf = leaves.leaf_of_track[own];
        const std::uint32_t track = leaf == no_leaf ? clusters.find(own) : own;
        const Vec3 place = places[track];
        corners[i] = {source, track,
                      leaf == no_leaf ? place : lerp(leaves.leaves[leaf].middle, place, scale)};
        any_leaf = std::min(any_leaf, leaf);
      }
      if (any_leaf != no_leaf ? scatter(any_leaf, 1) * scale * scale >= 1
                              : is_sliver(corners[0].position, corners[1].position, corners[2].position,
                                          sliver_pixels * grain))
        continue;
      for (const CoarseTree::Vertex& corner : corners) {
        if (renumbered[corner.source] == no_track) {
          renumbered[corner.source] = coarse.vertices.size();
          coarse.vertices.push_back(corner);
        }
        coarse.triangles.push_back(renumbered[corner.source]);
      }
    }
    coarse.triangle_ends.push_back(coarse.triangles.size());
  }
  return coarse;
}

}  // namespace aspen
