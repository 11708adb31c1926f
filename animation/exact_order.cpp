#include "animation/exact_order.h"

#include <limits>

namespace aspen {

bool needs_exact_order(const WindowSource& source, AlignedFloats& rows) {
  static_assert(2 * SegmentBasis::probe_count == window_frames);
  write_window(source, source.basis.probe_frame(), rows, nullptr);
  std::array<float, SegmentBasis::probe_count> widest{}, strays{};
  const float* const end = rows.data() + 3 * window_frames * source.graph.tier_start(source.tiers.size());
  for (const float* signal = rows.data(); signal != end; signal += window_frames) {
    for (std::size_t i = 0; i < widest.size(); ++i) {
      widest[i] = std::max(widest[i], std::abs(signal[i]));
      strays[i] =
          std::max(strays[i], std::abs(signal[widest.size() + i] - signal[i] * SegmentBasis::probe_scale));
    }
  }
  const auto largest = [](const auto& values) { return *std::max_element(values.begin(), values.end()); };
  // The encoder leaves 24 roundings of the widest displacement. The probes are a sample, so they get less.
  constexpr float most_roundings = 16;
  return largest(strays) > most_roundings * std::numeric_limits<float>::epsilon() * largest(widest);
}

void ExactPredictor::run(const WindowSource& source, PredictedSegment& predicted) {
  const TrackGraph& graph = source.graph;
  rows_.resize(graph.tier_start(source.tiers.size()));
  predicted.rows.reshape(rows_.size(), source.basis.frame_count());
  predicted.ends.assign(rows_.size(), 0);
  const auto stride = static_cast<std::uint16_t>(predicted.rows.stride());
  for (std::size_t node = 0; node < rows_.size(); ++node) rows_[node] = predicted.rows[node];
  std::fill_n(rows_[TrackGraph::ground], 3 * stride, 0.0F);
  for (std::uint32_t tier = 0; tier < source.tiers.size(); ++tier) {
    const TierResiduals& residuals = source.tiers[tier];
    const TierTerms& terms = source.terms[tier];
    const std::uint32_t first_node = graph.tier_start(tier);
    spread(residuals, source.basis.plan(), stride, &predicted.ends[first_node]);
    const ScalarTerm* scalar = terms.terms.scalars.data();
    const MatrixTerm* matrix = terms.terms.matrices.data();
    for (std::size_t i = 0; i < terms.nodes.size(); ++i) {
      const std::span scalars(scalar, terms.nodes[i].scalar_count);
      const std::span matrices(matrix, terms.nodes[i].matrix_count);
      std::uint16_t& end = predicted.ends[first_node + i];
      for (const ScalarTerm& term : scalars) end = std::max(end, predicted.ends[term.node]);
      for (const MatrixTerm& term : matrices)
        end = std::max({end, predicted.ends[term.from], predicted.ends[term.to]});
      predict(rows_.data(), stride, CoefficientRows::padded(end), scalars, matrices,
              {&values_[i * 3 * stride], {stride, stride, stride}, residuals.steps[i], &terms.nodes[i].axes},
              rows_[first_node + i]);
      scalar += scalars.size();
      matrix += matrices.size();
    }
  }
}

/// Lays a tier's residuals out in full, and raises each node's end to its last coefficient.
void ExactPredictor::spread(const TierResiduals& residuals, const GroupPlan& plan, std::size_t stride,
                            std::uint16_t* ends) {
  values_.assign(residuals.steps.size() * 3 * stride, 0);
  for (const TierResiduals::Run& run : residuals.runs) {
    for (std::uint32_t i = run.first_word; i < run.end_word; ++i) {
      const std::uint32_t word = residuals.words[i];
      const std::size_t signal = run.first_signal + TierResiduals::signal_of(word);
      const std::size_t coefficient =
          plan.entries[run.place].group.first + TierResiduals::coefficient_of(word);
      // No encoder writes more, and a forged number must not overflow.
      constexpr float most = 2 * TrackHeader::largest_value;
      values_[signal * stride + coefficient] +=
          static_cast<std::int32_t>(std::clamp(TierResiduals::value_of(word), -most, most));
      ends[signal / 3] = std::max<std::uint16_t>(ends[signal / 3], coefficient + 1);
    }
  }
}

}  // namespace aspen
