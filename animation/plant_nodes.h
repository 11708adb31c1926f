#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/track_graph.h"

namespace aspen {
namespace plant_node {

/// Two nodes. How the line between them turns tells how the wood around it does.
struct Span {
  std::uint32_t from = TrackGraph::ground, to = TrackGraph::ground;
};

inline constexpr unsigned spans_per_node = 10;

/// In metres. A span below this has no direction.
inline constexpr double shortest = 1e-9;

enum Role : std::uint8_t { tip, first_middle, middle };

/// Where a node lies, and what is around it.
struct Place {
  Vec3 rest;
  Vec3 offset;  ///< From the blend of the base's nodes.
  std::array<ScalarTerm, 4> base{};
  std::array<Span, spans_per_node> spans{};
};

}  // namespace plant_node

struct PlantNodes {
  std::vector<TrackGraph::Node> nodes;
  std::vector<plant_node::Place> places;  ///< For each node.
  std::vector<std::uint32_t> tier_ends;
};

/// Takes each branch's joint, then its tip, then the points between by bisection. `tier_ends` counts
/// branches. Which nodes a place names depends on no coordinate, so it holds as the shape refines.
PlantNodes lay_out_nodes(const Plant& plant, std::span<const std::uint32_t> tier_ends);

}  // namespace aspen
