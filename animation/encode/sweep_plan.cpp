#include "animation/encode/sweep_plan.h"

#include <algorithm>
#include <utility>

namespace aspen {
namespace {

constexpr std::uint32_t ground = TrackGraph::ground;

/// Each node's step, and the nodes that it draws on.
struct Sources {
  std::vector<SweepPlan::Step> steps;
  std::vector<std::uint32_t> nodes, ends;

  [[nodiscard]] std::span<const std::uint32_t> of(std::uint32_t node) const {
    return {nodes.data() + ends[node - 1], nodes.data() + ends[node]};
  }
};

Sources sources_of(const TrackGraph& graph, const SegmentGroupTerms& terms) {
  std::size_t count = 0;
  for (std::uint32_t tier = 0; tier < graph.tier_ends.size(); ++tier)
    count += terms[tier].terms.scalars.size() + 2 * terms[tier].terms.matrices.size();
  Sources sources{std::vector<SweepPlan::Step>(graph.nodes.size()), std::vector<std::uint32_t>(count),
                  std::vector<std::uint32_t>(graph.nodes.size())};
  std::uint32_t node = ground + 1, end = 0;
  for (std::uint32_t tier = 0; tier < graph.tier_ends.size(); ++tier) {
    const MatrixTerm* matrix = terms[tier].terms.matrices.data();
    const ScalarTerm* scalar = terms[tier].terms.scalars.data();
    for (const TierTerms::Node& own : terms[tier].nodes) {
      sources.steps[node] = {&own, matrix, scalar, node, tier};
      for (const ScalarTerm* const last = scalar + own.scalar_count; scalar != last; ++scalar)
        sources.nodes[end++] = scalar->node;
      for (const MatrixTerm* const last = matrix + own.matrix_count; matrix != last; ++matrix) {
        sources.nodes[end++] = matrix->from;
        sources.nodes[end++] = matrix->to;
      }
      sources.ends[node++] = end;
    }
  }
  return sources;
}

}  // namespace

SweepPlan plan_sweep(const TrackGraph& graph, const SegmentGroupTerms& terms) {
  const Sources sources = sources_of(graph, terms);
  // The first block that needs each node, and the last. A node draws only on earlier ones, so going backward
  // settles each before its sources.
  constexpr std::uint32_t never = UINT32_MAX;
  struct Life {
    std::uint32_t first = never, last = 0;
  };
  std::vector<Life> lives(graph.nodes.size());
  const auto need = [&](std::uint32_t node, std::uint32_t block) {
    lives[node] = {std::min(lives[node].first, block), std::max(lives[node].last, block)};
  };
  const auto track_count = static_cast<std::uint32_t>(graph.track_nodes.size());
  for (std::uint32_t track = 0; track < track_count; ++track)
    need(graph.track_nodes[track], track / SweepPlan::tracks_per_block);
  const std::uint32_t block_count = (track_count - 1) / SweepPlan::tracks_per_block + 1;
  SweepPlan plan;
  plan.block_ends.resize(block_count);
  for (std::uint32_t node = graph.nodes.size() - 1; node > ground; --node) {
    const std::uint32_t block = lives[node].first;
    if (block == never) continue;
    ++plan.block_ends[block];
    for (const std::uint32_t source : sources.of(node)) need(source, block);
  }

  // Within a block, nodes keep their own order.
  std::uint32_t step_count = 0;
  for (std::uint32_t& end : plan.block_ends) step_count += std::exchange(end, step_count);
  plan.steps.resize(step_count);
  for (std::uint32_t node = ground + 1; node < graph.nodes.size(); ++node) {
    if (lives[node].first != never) plan.steps[plan.block_ends[lives[node].first]++] = sources.steps[node];
  }

  plan.rows.resize(graph.nodes.size());
  // Lists of rows, linked through `next`: those that each block frees, and those that are free. Row 0 ends a
  // list.
  std::vector<std::uint32_t> freed(block_count), next(graph.nodes.size());
  std::uint32_t free = 0;
  for (std::uint32_t block = 0, step = 0; block < block_count; ++block) {
    for (; step < plan.block_ends[block]; ++step) {
      const std::uint32_t node = plan.steps[step].node;
      const std::uint32_t row = plan.rows[node] =
          free != 0 ? std::exchange(free, next[free]) : plan.row_count++;
      next[row] = std::exchange(freed[lives[node].last], row);
    }
    while (const std::uint32_t row = freed[block])
      freed[block] = std::exchange(next[row], std::exchange(free, row));
  }
  return plan;
}

}  // namespace aspen
