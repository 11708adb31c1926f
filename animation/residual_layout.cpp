#include "animation/residual_layout.h"

#include <utility>

namespace aspen {

CellPlan make_cell_plan(const Transform& transform, std::uint32_t layer_starts) {
  const std::vector<Cell> cells = make_cells(transform.level_ends, transform.due);
  const std::vector<std::uint32_t> order = depth_first_order(cells, layer_starts);
  const auto none = static_cast<std::uint32_t>(cells.size());
  CellPlan plan{.extent_sizes = {0}};
  std::vector<std::uint32_t> places(cells.size());
  std::vector<std::uint32_t> level_starts{0};
  for (std::uint32_t i = 0; i < cells.size(); ++i) {
    places[order[i]] = i;
    if (i + 1 < cells.size() && cells[i + 1].level == cells[i].level) continue;
    plan.extent_sizes.push_back(cells[i].first + cells[i].count);
    level_starts.push_back(i + 1);
  }
  for (const std::uint32_t i : order) {
    const std::uint32_t level = cells[i].level;
    const std::uint32_t rank = i - level_starts[level];
    std::uint32_t above = none;
    std::uint32_t beside = none;
    if (level > 0) {
      const std::uint32_t first = level_starts[level - 1];
      const std::uint32_t last = level_starts[level] - 1;
      const std::uint32_t parent = std::min(first + rank / 2, last);
      above = places[parent];
      beside = places[rank % 2 == 1 ? std::min(parent + 1, last) : std::max(parent, first + 1) - 1];
      if (beside > places[i]) beside = above;
    }
    const std::uint32_t before = rank > 0 ? places[i - 1] : above;
    plan.entries.push_back({cells[i], {before, rank > 1 ? places[i - 2] : before, above, beside}});
  }
  return plan;
}

const std::array<std::vector<CellValues>, motion_table::largest_pattern + 1>& cell_patterns() {
  static const auto patterns = [] {
    std::array<std::vector<CellValues>, motion_table::largest_pattern + 1> all;
    for (std::uint32_t norm = 0; norm < all.size(); ++norm) {
      for (std::uint32_t a = 0; a <= norm; ++a) {
        for (std::uint32_t b = 0; a + b <= norm; ++b) {
          for (std::uint32_t c = 0; a + b + c <= norm; ++c) all[norm].push_back({a, b, c, norm - a - b - c});
        }
      }
    }
    return all;
  }();
  return patterns;
}

void CellWalk::start(const CellPlan& plan, std::span<const Outline> outlines) {
  row_size_ = outlines.size() * signals_per_track;
  norms_.assign((plan.entries.size() + 1) * row_size_, 0);
  members_.resize(std::max(members_.size(), plan.level_count() * row_size_));
  // The mean has no neighbours, so the extent stands in for them.
  std::uint8_t* const stand_ins = norms(plan.entries.size());
  std::uint32_t count = 0;
  // Each level's members are those of the last, less the ones that end there.
  constexpr std::uint32_t extent_room = 16;
  extents_.resize(row_size_);
  for (std::uint32_t track = 0, signal = 0; track < outlines.size(); ++track) {
    for (const std::uint32_t extent : outlines[track].extents) {
      stand_ins[signal] = extent * extent / 4;
      extents_[count] = signal++ * extent_room + extent;
      count += extent > 0 ? 1 : 0;
    }
  }
  for (std::uint32_t level = 0; level < plan.level_count(); ++level) {
    member_counts_[level] = std::exchange(count, 0);
    std::uint32_t* const members = members_.data() + level * row_size_;
    for (std::uint32_t i = 0; i < member_counts_[level]; ++i) {
      const std::uint32_t entry = extents_[count] = extents_[i];
      const std::uint32_t levels_left = entry % extent_room - 1 - level;
      members[i] = entry / extent_room * CellContext::kinds + std::min(levels_left, CellContext::kinds - 1);
      count += levels_left > 0 ? 1 : 0;
    }
  }
}

}  // namespace aspen
