#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "animation/received.h"
#include "animation/segment_group_layout.h"

namespace aspen {

/// How every node is predicted over one segment group, as far as that has arrived.
class SegmentGroupTerms {
 public:
  struct Prediction {
    std::span<const ScalarTerm> scalars;
    std::span<const MatrixTerm> matrices;
    const Matrix& axes;
  };

  /// Turns to `segment_group` and to the latest shape, of which there must be some. Keeps whatever still
  /// holds.
  void select(const Received& received, std::uint32_t segment_group);

  /// Brings a tier up to date, after those before it. Returns whether it has its predictors.
  bool update_tier(const Received& received, std::uint32_t tier);

  [[nodiscard]] const TrackGraph& graph() const { return *graph_; }
  /// Valid if any tier has its predictors.
  [[nodiscard]] const SegmentGroupStart& start() const { return *start_; }

  [[nodiscard]] Prediction operator[](std::uint32_t node) const {
    const Entry& before = entries_[node - 1];
    const Entry& entry = entries_[node];
    return {{all_.scalars.data() + before.scalar_end, all_.scalars.data() + entry.scalar_end},
            {all_.matrices.data() + before.matrix_end, all_.matrices.data() + entry.matrix_end},
            entry.axes};
  }

 private:
  struct Entry {
    std::uint32_t scalar_end = 0, matrix_end = 0;
    Matrix axes{};
  };

  /// Replaces this tier and drops those after it. Without `predictors` it guesses.
  bool compile(std::uint32_t tier, const Bytes* predictors);

  std::shared_ptr<const TrackGraph> graph_;
  std::uint32_t segment_group_ = 0;
  std::optional<SegmentGroupStart> start_;
  std::uint32_t fitted_tiers_ = 0;
  std::vector<Entry> entries_;
  Terms all_;
};

}  // namespace aspen
