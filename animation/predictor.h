#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "animation/motion_tables.h"
#include "animation/track_graph.h"

namespace aspen {

/// What the encoder fitted to one track over one segment group.
struct Predictor {
  static constexpr unsigned most_taps = 16;
  static constexpr unsigned finest_precision = 15;
  static constexpr double rotation_unit = 1.0 / 16;

  /// In a clip with bit planes, a tier's predictors start with the number of stages before the last.
  static constexpr unsigned stage_bits = 3;

  struct Tap {
    std::uint32_t index = 0;
    std::int32_t weight = 0;

    bool operator==(const Tap&) const = default;
  };

  /// By rising index.
  std::vector<Tap> taps;
  /// Weights count in 2^-precision.
  std::uint32_t precision = 0;
  /// Turns the graph's frame: an axis, times the tangent of half the angle, in `rotation_unit`.
  std::array<std::int32_t, 3> rotation{};

  bool operator==(const Predictor&) const = default;
  [[nodiscard]] bool rotates() const { return rotation != std::array<std::int32_t, 3>{}; }
};

/// Writes or reads a predictor. Returns false on reading one that no encoder writes.
template <typename Coder>
bool code_predictor(Coder& coder, const TrackGraph& graph, std::uint32_t node, Predictor& predictor) {
  const unsigned role = graph.nodes[node].role;
  const unsigned summary =
      coder.symbol(motion_table::tap_count + role, 2 * predictor.taps.size() + (predictor.rotates() ? 1 : 0));
  if (summary / 2 > Predictor::most_taps) return false;
  predictor.taps.resize(summary / 2);
  for (std::int32_t& value : predictor.rotation)
    value = summary % 2 == 0 ? 0 : coder.signed_number(motion_table::rotation, value);
  if (predictor.taps.empty()) return true;
  predictor.precision = coder.symbol(motion_table::precision, predictor.precision);
  const unsigned weights =
      motion_table::weight + (predictor.precision > 2 ? 1 : 0) + (predictor.precision > 4 ? 1 : 0);
  std::uint32_t next = 0;
  for (Predictor::Tap& tap : predictor.taps) {
    tap.index = next + coder.symbol(next == 0 ? motion_table::first_tap + role : motion_table::next_tap,
                                    tap.index - next);
    tap.weight = coder.signed_number(weights, tap.weight);
    next = tap.index + 1;
  }
  return next <= graph.tap_count && predictor.precision <= Predictor::finest_precision;
}

/// Sets `terms` to the node's base and weighted taps.
inline void make_terms(const TrackGraph& graph, std::uint32_t node, const Predictor& predictor,
                       Terms& terms) {
  terms.clear();
  graph.add_base(node, terms);
  for (const Predictor::Tap& tap : predictor.taps) {
    graph.add_tap(node, tap.index, tap.weight / static_cast<double>(1U << predictor.precision), terms);
  }
}

/// The axes in which a residual is coded, given the graph's. No sine is needed, so all decoders agree.
inline Matrix residual_axes(const Frame& frame, const Predictor& predictor) {
  if (!predictor.rotates()) return to_matrix(frame.x, frame.y, frame.z);
  const auto& [x, y, z] = predictor.rotation;
  const Vec3 half = Vec3{1.0 * x, 1.0 * y, 1.0 * z} * Predictor::rotation_unit;
  const auto turned = [&](Vec3 axis) {
    return frame.to_world(axis + cross(half, axis + cross(half, axis)) * (2 / (1 + dot(half, half))));
  };
  return to_matrix(turned({1, 0, 0}), turned({0, 1, 0}), turned({0, 0, 1}));
}

}  // namespace aspen
