#pragma once

#include <cstdint>
#include <vector>

#include "animation/layer_reader.h"
#include "animation/segment_group_terms.h"

namespace aspen {

/// Works out nodes' coefficients when they are asked for, and keeps each only while something needs it.
/// Few are alive at once, so they stay in the processor's cache.
class RowPool {
 public:
  /// Both must last until the next start. `size` is the segment's length.
  void start(const SegmentGroupTerms& terms, const LayerReader& residuals, std::size_t size);

  /// Hints that the node will soon be taken. Nodes are taken in the tracks' order, which is not their own.
  void foresee(std::uint32_t node) const;

  /// A track's node is taken once, and then released.
  const float* take(std::uint32_t node);
  void release(std::uint32_t node);

  /// From one axis's run to the next.
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  float* free_row();

  const SegmentGroupTerms* terms_ = nullptr;
  const LayerReader* residuals_ = nullptr;
  std::size_t stride_ = 0;
  std::vector<float*> rows_;          ///< For each node, or null.
  std::vector<std::uint32_t> users_;  ///< For each node, how often it has yet to be used.
  std::vector<std::uint16_t> used_;   ///< For each node, where its runs turn to zeros.
  std::vector<std::uint32_t> wanted_;
  std::vector<float*> free_;
  std::vector<CoefficientRows> blocks_;
  std::size_t blocks_in_use_ = 0;
};

}  // namespace aspen
