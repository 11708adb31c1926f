#pragma once

#include "animation/track_graph.h"
#include "codec/rig/channel.h"

namespace aspen {

/// A rig's channels as tracks, in their own order. Each is predicted from those of joints above it and near
/// it.
class RigGraph final : public TrackGraph {
 public:
  RigGraph(const Rig& rig, std::vector<Channel> all);

  std::vector<Channel> channels;

  [[nodiscard]] std::array<ScalarTerm, 4> bearers(std::uint32_t /*node*/) const override { return {}; }
  void add_base(std::uint32_t /*node*/, Terms& /*terms*/) const override {}
  void add_tap(std::uint32_t node, unsigned tap, double weight, Terms& terms) const override;
  void add_guess(std::uint32_t /*node*/, Terms& /*terms*/) const override {}
  [[nodiscard]] Frame frame(std::uint32_t /*node*/, Vec3 /*lean*/) const override { return {}; }
  /// A rotation vector jumps where a spinning joint starts its next turn.
  void mend_between(const Point* from, const Point* to, float share, Point* pose) const override;

 private:
  static constexpr unsigned source_count = 6;

  /// For each channel, the nodes that may predict it. The ground stands for none.
  std::vector<std::array<std::uint32_t, source_count>> sources_;
  /// For each channel, how its joint is turned at rest.
  std::vector<Quaternion> turns_;
};

}  // namespace aspen
