#pragma once

#include <cstdint>
#include <vector>

#include "animation/predictor.h"
#include "animation/received.h"
#include "animation/segment_group_layout.h"

namespace aspen {

/// How each of a tier's nodes is predicted. Their terms lie end to end.
struct TierTerms {
  struct Node {
    Matrix axes{};  ///< Of its residual. Without a predictor it goes by the graph's guess, and these are 0.
    std::uint16_t scalar_count = 0, matrix_count = 0;
  };

  std::vector<Node> nodes;
  Terms terms;
  /// Of what it was made from, or 0 before it is made.
  std::uint64_t revision = 0;
};

/// The terms of every tier over one segment group, as far as that has arrived.
class SegmentGroupTerms {
 public:
  /// For one thread's use.
  struct Scratch {
    Predictor predictor;
    Terms node;
    TierTerms tier;
    std::vector<std::uint32_t> waiting;
    /// For each node, the bit at which its predictor starts if that is in an early stage, and otherwise 0.
    std::vector<std::uint32_t> places;
  };

  /// Turns to a segment group, and takes in what has arrived for it. Some of the shape must have.
  /// With `is_reused` it leaves room for the clip's other groups.
  void select(const Received& received, std::uint32_t segment_group, bool is_reused);

  /// Null until it has arrived.
  [[nodiscard]] const SegmentGroupStart* start() const { return has_start_ ? &start_ : nullptr; }

  [[nodiscard]] bool is_fresh(const Received& received, std::uint32_t tier) const {
    return tiers_[tier].revision == revision(received, tier);
  }
  /// Several threads may each compile a tier.
  void compile(const Received& received, std::uint32_t tier, Scratch& scratch);

  [[nodiscard]] const TierTerms& operator[](std::uint32_t tier) const { return tiers_[tier]; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  [[nodiscard]] std::uint64_t revision(const Received& received, std::uint32_t tier) const;
  /// Finds the predictors of the early stages. Returns whether the last stage follows.
  static bool find_early_predictors(const TrackGraph& graph, std::uint32_t tier, SymbolReader& reader,
                                    Scratch& scratch);
  void make_terms_of(const Received& received, std::uint32_t tier, Scratch& scratch) const;

  std::uint32_t segment_group_ = UINT32_MAX;
  bool is_reused_ = false;
  SegmentGroupStart start_;
  bool was_read_ = false, has_start_ = false;
  std::vector<TierTerms> tiers_;
};

}  // namespace aspen
