#include "animation/strand_layout.h"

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
  row_size_ = (outlines.size() + 1) * signals_per_track;
  norms_.assign((plan.entries.size() + 1) * row_size_, 0);
  members_.resize(plan.level_count());
  for (std::vector<std::uint32_t>& members : members_) members.clear();
  // The mean has no neighbours, so the extent stands in for them.
  std::uint8_t* const stand_ins = row(plan.entries.size());
  for (std::uint32_t track = 0; track < outlines.size(); ++track) {
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
      const std::uint32_t signal = track * signals_per_track + axis;
      const std::uint32_t extent = outlines[track].extents[axis];
      stand_ins[signal] = extent * extent / 4;
      for (std::uint32_t level = 0; level < extent; ++level) {
        members_[level].push_back(signal * CellContext::kinds +
                                  std::min(extent - 1 - level, CellContext::kinds - 1));
      }
    }
  }
}

}  // namespace aspen
