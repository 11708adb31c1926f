#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "animation/terms.h"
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
  /// The tracks in the order of their nodes, and how many of them each tier ends after.
  std::vector<std::uint32_t> order, order_ends;
  /// For each track, its place at rest and its node. Until it arrives, those are of the track that bears it.
  std::vector<Point> rest;
  std::vector<std::uint32_t> track_nodes;
  std::vector<std::uint32_t> absent;  ///< The tracks that have not arrived.
  /// Rises whenever the shape changes. For each tier, what it was when that tier's terms last did.
  std::uint32_t revision = 0;
  std::vector<std::uint32_t> tier_revisions;
  unsigned tap_count = 0;

  virtual ~TrackGraph() = default;

  [[nodiscard]] std::uint32_t tier_start(std::uint32_t tier) const {
    return tier == 0 ? ground + 1 : tier_ends[tier - 1];
  }

  [[nodiscard]] std::uint32_t tier_size(std::uint32_t tier) const {
    return tier_ends[tier] - tier_start(tier);
  }

  /// The tracks of the first `tiers`, which have arrived.
  [[nodiscard]] std::span<const std::uint32_t> tracks_in(std::uint32_t tiers) const {
    return std::span(order).first(tiers == 0 ? 0 : order_ends[tiers - 1]);
  }

  /// For each track, itself if it is in the first `tiers`, and otherwise the one of those that bears most of
  /// it.
  [[nodiscard]] std::vector<std::uint32_t> stand_ins(std::uint32_t tiers) const;

  /// Puts the tracks that have not arrived where those are that bear them.
  void place_absent(Point* pose) const {
    for (const std::uint32_t track : absent) pose[track] = pose[nodes[track_nodes[track]].track];
  }

  /// The nodes that bear this one, with weights that sum to one. Spare terms have none.
  [[nodiscard]] virtual std::array<ScalarTerm, 4> bearers(std::uint32_t node) const = 0;
  /// The bearers' terms, and any that the shape adds.
  virtual void add_base(std::uint32_t node, Terms& terms) const = 0;
  /// Adds nothing where the node lacks that tap.
  virtual void add_tap(std::uint32_t node, unsigned tap, double weight, Terms& terms) const = 0;
  /// What stands in for the taps until their weights arrive.
  virtual void add_guess(std::uint32_t node, Terms& terms) const = 0;
  /// The axes in which the node's residual is likely to be simplest, where things move mostly along `lean`.
  [[nodiscard]] virtual Frame frame(std::uint32_t node, Vec3 lean) const = 0;
  /// Corrects a pose that lies on the straight line between two frames, where the tracks do not move so.
  virtual void mend_between(const Point* /*from*/, const Point* /*to*/, float /*share*/,
                            Point* /*pose*/) const {}

 protected:
  /// Makes a tier of the nodes that were added since the last.
  void end_tier();
};

/// Predicts a branch's tip from its joint, and the points between by bisection. `tier_ends` counts branches.
std::unique_ptr<TrackGraph> plant_graph(const Plant& plant, std::span<const std::uint32_t> tier_ends);

/// Takes vertices farthest first, and predicts each from the nearest before it. Faces play no part.
std::unique_ptr<TrackGraph> mesh_graph(std::span<const Vec3> vertices);

/// The number of tiers that `mesh_graph` makes.
std::uint32_t mesh_tier_count(std::size_t vertex_count);

}  // namespace aspen
