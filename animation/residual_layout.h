#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/motion_tables.h"
#include "animation/transform.h"
#include "codec/entropy/symbols.h"
#include "wavelet/coefficient_groups.h"

// A strand holds the residuals of one tier over one segment: each track's outline, and then the cells.
// A draft is laid out alike, with outlines for only some of the tracks. A coefficient is the sum of the two.
// The signals that have a cell go by class, and within a class in their own order.
// A cell is its norm, which is the sum of its magnitudes, then how that is shared out, then the signs.

namespace aspen {

/// A segment's cells, and which of them foretell which.
struct CellPlan {
  struct Entry {
    Cell cell;
    /// Places in `entries` of the two cells before this one and the two above it, or one past the last.
    std::array<std::uint32_t, 4> neighbours{};
  };

  /// In the order in which they are sent.
  std::vector<Entry> entries;
  /// For each extent, the number of coefficients in so many levels.
  std::vector<std::uint32_t> extent_sizes;

  [[nodiscard]] std::uint32_t level_count() const { return extent_sizes.size() - 1; }
};

CellPlan make_cell_plan(const Transform& transform, std::uint32_t layer_starts);

/// What is said of a track before its cells.
struct Outline {
  static constexpr unsigned step_count = 64;
  static constexpr int step_of_tolerance = 20;
  static constexpr unsigned largest_shift = 15;
  /// No coefficient has more steps, so a float holds each exactly.
  static constexpr std::int32_t largest_value = 1 << 23;

  /// For each axis, the number of levels up to the last that is not all zero.
  std::array<std::uint8_t, 3> extents{};
  /// Four to a doubling.
  std::uint8_t step = 0;
  /// A draft's values count in steps doubled so often.
  std::uint8_t shift = 0;

  [[nodiscard]] unsigned top() const { return std::max({extents[0], extents[1], extents[2]}); }
};

/// A quantiser's step, in tolerances.
inline float step_size(unsigned step) {
  constexpr std::array<float, 4> fourth_roots{1.0F, 1.1892071F, 1.4142135F, 1.6817929F};
  return fourth_roots[step % 4] * static_cast<float>(1U << step / 4) / (1U << Outline::step_of_tolerance / 4);
}

/// Returns false on reading outlines that no encoder writes. Those that are read must start empty.
template <typename Coder>
bool code_draft_outlines(Coder& coder, unsigned level_count, std::span<Outline> outlines) {
  while (true) {
    const auto is_drafted = [](const Outline& outline) { return outline.top() > 0; };
    const std::uint32_t gap = coder.number(
        motion_table::draft_gap,
        Coder::reading ? 0 : std::find_if(outlines.begin(), outlines.end(), is_drafted) - outlines.begin());
    if (gap >= outlines.size()) return gap == outlines.size();
    Outline& outline = outlines[gap];
    for (unsigned axis = 0; axis < 3; ++axis)
      outline.extents[axis] = coder.symbol(motion_table::draft_extent + axis, outline.extents[axis]);
    outline.step = coder.symbol(motion_table::draft_step, outline.step);
    outline.shift = coder.symbol(motion_table::draft_shift, outline.shift);
    if (outline.top() > level_count || outline.step >= Outline::step_count ||
        outline.shift > Outline::largest_shift)
      return false;
    outlines = outlines.subspan(gap + 1);
  }
}

/// The same for one track of a strand. A track with a draft has its step already.
template <typename Coder>
bool code_outline(Coder& coder, unsigned role, unsigned level_count, const Outline& previous,
                  const Outline& draft, Outline& outline) {
  if (draft.top() > 0) outline.step = draft.step;
  using motion_table::extent_classes;
  const unsigned before = previous.top() == 0 ? 0 : previous.top() + 2 < level_count ? 1 : 2;
  const unsigned top = coder.symbol(motion_table::top_extent + role * extent_classes + before, outline.top());
  if (top == 0 || top > level_count) return top == 0;
  const unsigned size = top + 3 < level_count ? 0 : top + 1 < level_count ? 1 : 2;
  bool reached = false;
  for (unsigned axis = 0; axis < 3; ++axis) {
    unsigned lack = 0;
    if (axis < 2 || reached) {
      const unsigned table = motion_table::extent +
                             (axis < 2                                   ? axis + (reached ? 1 : 0)
                              : outline.extents[0] == outline.extents[1] ? 3
                                                                         : 4) *
                                 extent_classes +
                             size;
      // An axis that is silent is much commoner than any other shortfall.
      lack = coder.symbol(table, outline.extents[axis] == 0 ? 0 : top - outline.extents[axis] + 1);
      if (lack > top) return false;
      lack = lack == 0 ? top : lack - 1;
    }
    outline.extents[axis] = top - lack;
    reached = reached || lack == 0;
  }
  if (draft.top() == 0) outline.step = coder.symbol(motion_table::step + size, outline.step);
  return outline.step < Outline::step_count;
}

using CellValues = std::array<std::uint32_t, cell_size>;

/// For each norm up to the largest pattern, every way to share it among a cell's magnitudes.
const std::array<std::vector<CellValues>, motion_table::largest_pattern + 1>& cell_patterns();

/// Writes or reads the magnitudes of a cell of `count` coefficients, which sum to `norm`.
template <typename Coder>
void code_shares(Coder& coder, std::uint32_t count, std::uint32_t norm, CellValues& values) {
  // Even shares are the likeliest, so the shorter codes go to the middle.
  const auto share_of = [&](std::uint32_t sum, std::uint32_t value) {
    const std::uint32_t shift = sum + 1 - std::bit_floor(sum + 1);
    const std::uint32_t shifted =
        coder.uniform(sum + 1, value >= shift ? value - shift : value + sum + 1 - shift) + shift;
    return shifted > sum ? shifted - sum - 1 : shifted;
  };
  const std::uint32_t front = count > 2 ? share_of(norm, values[0] + values[1]) : norm;
  values[0] = count > 1 ? share_of(front, values[0]) : front;
  values[1] = front - values[0];
  values[2] = count > 3 ? share_of(norm - front, values[2]) : norm - front;
  values[3] = norm - front - values[2];
}

/// A cell's context is its level, its kind of signal, and how large its neighbours are.
struct CellContext {
  static constexpr unsigned kinds = 4;
  static constexpr unsigned activities = 14;
  static constexpr unsigned most_levels = 11;
  static constexpr unsigned per_level = kinds * activities;
  static constexpr unsigned count = most_levels * per_level;

  static constexpr auto activity_of = [] {
    constexpr std::array<unsigned, activities - 1> limits{1, 3, 5, 8, 12, 18, 26, 38, 56, 85, 130, 220, 400};
    std::array<std::uint8_t, 401> table{};
    for (unsigned sum = 0; sum < table.size(); ++sum) {
      for (const unsigned limit : limits) table[sum] += sum >= limit ? 1 : 0;
    }
    return table;
  }();
};

/// The class of cells in each context.
using CellClasses = std::array<std::uint8_t, CellContext::count>;

/// What a context's class is coded against: that of the next less active, or of the last kind.
inline int expected_class(const CellClasses& classes, unsigned context) {
  return context == 0
             ? 0
             : classes[context - (context % CellContext::activities == 0 ? CellContext::activities : 1)];
}

/// Goes through a strand's cells in order, and works out the context of each.
class CellWalk {
 public:
  /// A signal is one axis of one track, numbered as `signals_per_track * track + axis`.
  static constexpr std::uint32_t signals_per_track = 3;

  void start(const CellPlan& plan, std::span<const Outline> outlines);

  /// Calls `visit(signal, context)` for each signal that has cell `place`. No context depends on another
  /// signal, so a reader can sort the cells by class and then take each class without branching.
  template <typename Visit>
  void visit_cells(const CellPlan& plan, std::uint32_t place, Visit visit) {
    const CellPlan::Entry& entry = plan.entries[place];
    const std::uint8_t* const before = norms(entry.neighbours[0]);
    const std::uint8_t* const earlier = norms(entry.neighbours[1]);
    const std::uint8_t* const above = norms(entry.neighbours[2]);
    const std::uint8_t* const beside = norms(entry.neighbours[3]);
    const unsigned first_context = entry.cell.level * CellContext::per_level;
    for (const std::uint32_t member : members(entry.cell.level)) {
      const std::uint32_t signal = member / CellContext::kinds;
      const unsigned sum = 3 * before[signal] + 2 * (earlier[signal] + above[signal]) + beside[signal];
      const unsigned activity =
          CellContext::activity_of[std::min<unsigned>(sum, CellContext::activity_of.size() - 1)];
      visit(signal, first_context + member % CellContext::kinds * CellContext::activities + activity);
    }
  }

  /// For each signal, the norm of cell `place`, up to 255. Each starts at 0, and must be set before the next
  /// visit.
  std::uint8_t* norms(std::uint32_t place) { return norms_.data() + place * row_size_; }

 private:
  [[nodiscard]] std::span<const std::uint32_t> members(std::uint32_t level) const {
    return {members_.data() + level * row_size_, member_counts_[level]};
  }

  /// For each level, the signals that reach it, each with its kind.
  std::vector<std::uint32_t> members_;
  std::array<std::uint32_t, CellContext::most_levels> member_counts_{};
  std::vector<std::uint32_t> extents_;  ///< Signals, each with its extent.
  std::vector<std::uint8_t> norms_;
  std::size_t row_size_ = 0;
};

}  // namespace aspen
