#include "animation/row_pool.h"

#include <hwy/cache_control.h>

namespace aspen {
namespace {

constexpr std::size_t rows_per_block = 64;

template <typename Visit>
void visit_sources(const SegmentGroupTerms::Prediction& prediction, Visit visit) {
  for (const ScalarTerm& term : prediction.scalars) visit(term.node);
  for (const MatrixTerm& term : prediction.matrices) {
    visit(term.from);
    visit(term.to);
  }
}

}  // namespace

void RowPool::start(const SegmentGroupTerms& terms, const LayerReader& residuals, std::size_t size) {
  terms_ = &terms;
  residuals_ = &residuals;
  stride_ = CoefficientRows::padded(size);
  const std::vector<TrackGraph::Node>& nodes = terms.graph().nodes;
  rows_.assign(nodes.size(), nullptr);
  used_.assign(nodes.size(), 0);
  users_.assign(nodes.size(), 0);
  for (std::uint32_t node = nodes.size() - 1; node > TrackGraph::ground; --node) {
    if (nodes[node].track != no_track) ++users_[node];
    if (users_[node] > 0) visit_sources(terms[node], [&](std::uint32_t source) { ++users_[source]; });
  }
  free_.clear();
  blocks_in_use_ = 0;
  rows_[TrackGraph::ground] = free_row();
  std::fill_n(rows_[TrackGraph::ground], 3 * stride_, 0.0F);
}

void RowPool::foresee(std::uint32_t node) const {
  if (rows_[node] != nullptr) return;
  const auto fetch = [](std::span<const std::byte> bytes) {
    for (std::size_t i = 0; i < bytes.size(); i += 64) hwy::Prefetch(&bytes[i]);
  };
  const SegmentGroupTerms::Prediction prediction = (*terms_)[node];
  const Correction correction = residuals_->correction(node, prediction.axes);
  fetch(std::as_bytes(prediction.scalars));
  fetch(std::as_bytes(prediction.matrices));
  fetch(std::as_bytes(
      std::span(correction.values, correction.sizes[0] + correction.sizes[1] + correction.sizes[2])));
}

const float* RowPool::take(std::uint32_t node) {
  for (wanted_.assign(1, node); !wanted_.empty();) {
    const std::uint32_t next = wanted_.back();
    if (rows_[next] == nullptr) {
      const SegmentGroupTerms::Prediction prediction = (*terms_)[next];
      const std::size_t count = wanted_.size();
      const Correction correction = residuals_->correction(next, prediction.axes);
      std::uint16_t used = std::max({correction.sizes[0], correction.sizes[1], correction.sizes[2]});
      visit_sources(prediction, [&](std::uint32_t source) {
        used = std::max(used, used_[source]);
        if (rows_[source] == nullptr) wanted_.push_back(source);
      });
      if (wanted_.size() > count) continue;
      rows_[next] = free_row();
      used_[next] = used;
      predict(rows_.data(), stride_, used, prediction.scalars, prediction.matrices, correction, rows_[next]);
      visit_sources(prediction, [&](std::uint32_t source) { release(source); });
    }
    wanted_.pop_back();
  }
  return rows_[node];
}

void RowPool::release(std::uint32_t node) {
  if (node != TrackGraph::ground && --users_[node] == 0) free_.push_back(rows_[node]);
}

float* RowPool::free_row() {
  if (free_.empty()) {
    if (blocks_in_use_ == blocks_.size()) blocks_.emplace_back();
    CoefficientRows& block = blocks_[blocks_in_use_++];
    block.reshape(rows_per_block, stride_);
    for (std::size_t row = rows_per_block; row-- > 0;) free_.push_back(block[row]);
  }
  float* const row = free_.back();
  free_.pop_back();
  return row;
}

std::size_t RowPool::bytes() const {
  std::size_t sum = 0;
  for (const CoefficientRows& block : blocks_) sum += block.bytes();
  return sum;
}

}  // namespace aspen
