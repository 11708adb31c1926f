#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "animation/received.h"
#include "animation/segment_group_layout.h"

namespace aspen {

/// How every node is predicted over one reel, as far as that has arrived.
class ReelTerms {
 public:
  struct Prediction {
    std::span<const Share> shares;
    std::span<const Lever> levers;
    const Matrix& axes;
  };

  /// Turns to `reel` and to the latest shape, of which there must be some. Keeps whatever still holds.
  void select(const Received& received, std::uint32_t reel);

  /// Brings a tier up to date, after those before it. Returns whether it has its predictors.
  bool update_tier(const Received& received, std::uint32_t tier);

  [[nodiscard]] const TrackGraph& graph() const { return *graph_; }
  /// Valid if any tier has its predictors.
  [[nodiscard]] const ReelStart& start() const { return *start_; }

  [[nodiscard]] Prediction operator[](std::uint32_t node) const {
    const Entry& before = entries_[node - 1];
    const Entry& entry = entries_[node];
    return {{all_.shares.data() + before.share_end, all_.shares.data() + entry.share_end},
            {all_.levers.data() + before.lever_end, all_.levers.data() + entry.lever_end},
            entry.axes};
  }

 private:
  struct Entry {
    std::uint32_t share_end = 0, lever_end = 0;
    Matrix axes{};
  };

  /// Replaces this tier and drops those after it. Without `predictors` it guesses.
  bool compile(std::uint32_t tier, const Bytes* predictors);

  std::shared_ptr<const TrackGraph> graph_;
  std::uint32_t reel_ = 0;
  std::optional<ReelStart> start_;
  std::uint32_t fitted_tiers_ = 0;
  std::vector<Entry> entries_;
  Terms all_;
};

}  // namespace aspen
