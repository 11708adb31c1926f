#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "animation/prediction.h"
#include "aspen/shape.h"

namespace aspen {

/// Which tracks predict which. Encoder and decoder both derive it from the decoded shape.
/// A node's prediction is its base, which the shape dictates, plus taps with weights that the encoder fits.
class TrackGraph {
 public:
  /// The first node never moves.
  static constexpr std::uint32_t ground = 0;
  static constexpr unsigned role_count = 3;

  struct Node {
    /// The ground has none, nor has a joint, which is wholly predicted.
    std::uint32_t track = no_track;
    /// Nodes of one role have like statistics.
    std::uint8_t role = 0;
  };

  /// A node is predicted only from those before it.
  std::vector<Node> nodes{Node{}};
  /// For each tier that has arrived, the number of nodes up to its end.
  std::vector<std::uint32_t> tier_ends;
  /// Each track's place at rest.
  std::vector<Point> rest;
  unsigned tap_count = 0;

  virtual ~TrackGraph() = default;

  [[nodiscard]] std::uint32_t tier_start(std::uint32_t tier) const {
    return tier == 0 ? ground + 1 : tier_ends[tier - 1];
  }

  /// Its shares sum to one.
  virtual void add_base(std::uint32_t node, Terms& terms) const = 0;
  /// Adds nothing where the node lacks that tap.
  virtual void add_tap(std::uint32_t node, unsigned tap, double weight, Terms& terms) const = 0;
  /// What stands in for the taps until their weights arrive.
  virtual void add_guess(std::uint32_t node, Terms& terms) const = 0;
  /// The axes in which the node's residual is likely to be simplest, where things move mostly along `lean`.
  [[nodiscard]] virtual Frame frame(std::uint32_t node, Vec3 lean) const = 0;
};

/// Predicts a branch's tip from its joint, and the points between by bisection. `tier_ends` counts branches.
std::unique_ptr<TrackGraph> plant_graph(const Plant& plant, std::span<const std::uint32_t> tier_ends);

/// Takes vertices farthest first, and predicts each from the nearest before it. Faces play no part.
std::unique_ptr<TrackGraph> mesh_graph(std::span<const Vec3> vertices);

/// The number of tiers that `mesh_graph` makes.
std::uint32_t mesh_tier_count(std::size_t vertex_count);

}  // namespace aspen
