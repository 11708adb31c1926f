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
    Matrix axes{};  ///< Of its residual.
    std::uint16_t scalar_count = 0, matrix_count = 0;
  };

  std::vector<Node> nodes;
  Terms terms;
  /// It has its predictors. Until then it goes by the graph's guess, and takes no residual.
  bool is_fitted = false;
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
  [[nodiscard]] std::uint64_t revision(const Received& received, std::uint32_t tier) const {
    return 2 * std::uint64_t{received.graph->tier_revisions[tier]} + (tier < fitted_tiers_ ? 2 : 1);
  }
  /// Without `predictors` it guesses. Returns false if they are malformed.
  bool make_terms_of(const TrackGraph& graph, std::uint32_t tier, const Bytes* predictors,
                     Scratch& scratch) const;

  std::uint32_t segment_group_ = UINT32_MAX;
  bool is_reused_ = false;
  SegmentGroupStart start_;
  bool was_read_ = false, has_start_ = false;
  /// So many tiers have their predictors.
  std::uint32_t fitted_tiers_ = 0;
  std::vector<TierTerms> tiers_;
};

}  // namespace aspen
