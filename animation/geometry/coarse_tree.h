#pragma once

#include "aspen/rig.h"
#include "aspen/shape.h"
#include "codec/disjoint_sets.h"

// Fewer triangles for a rigged tree that is far away.

namespace aspen {

inline constexpr std::uint32_t no_leaf = UINT32_MAX;

struct MeshLeaves {
  struct Leaf {
    Vec3 stalk, middle, facing;
  };
  std::vector<Leaf> leaves;
  std::vector<std::uint32_t> leaf_of_track;  ///< Or `no_leaf`.
  double mean_length = 0;
};

MeshLeaves leaves_of(const Rig& rig, const Surface& surface);

/// Rossignac and Borrel's clustering, of tracks. They merge only along an edge, so that twigs which pass each
/// other stay apart. And they must face the same way, so that a limb which is thinner than a cell stays a
/// tube, until it is too thin to see.
DisjointSets clusters_of(std::span<const Vec3> places, const Surface& surface, std::span<const Point> normals,
                         double cell);

struct CoarseTree {
  struct Vertex {
    std::uint32_t source = 0;  ///< The surface's vertex whose looks it has.
    std::uint32_t track = 0;   ///< Whose joints it has.
    Vec3 position;
  };
  std::vector<Vertex> vertices;
  std::vector<std::uint32_t> triangles, triangle_ends;
};

/// Leaves are thinned and enlarged, and the rest is merged. `grain` is the metres in a pixel, and `normals`
/// has one for each of the surface's vertices.
CoarseTree coarse_tree(std::span<const Vec3> places, const Surface& surface, std::span<const Point> normals,
                       const MeshLeaves& leaves, double grain);

}  // namespace aspen
