#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/motion_tables.h"
#include "aspen/decoder.h"
#include "codec/entropy/symbols.h"
#include "wavelet/coefficient_groups.h"

// How residuals are laid out. One tier's residuals over one segment go in layers. A layer has headers for the
// tracks that enter in it, and then the coefficient groups. For each group, the signals that reach it go by
// class, and within a class in their own order. A group is coded as the sum of its magnitudes, then the way
// that the sum is shared out, and then the signs.
//
// In version 2 the layers are bit planes. A group is coded once, in the layer that opens it, and each later
// one adds a plain bit to its coefficients. In version 1 a coefficient is the sum of two layers' values.

namespace aspen {

/// A segment's coefficient groups, and which of them foretell which.
struct GroupPlan {
  struct Entry {
    CoefficientGroup group;
    /// Places in `entries` of the two coefficient groups before this one and the two above it, or one past
    /// the last.
    std::array<std::uint32_t, 4> neighbours{};
  };

  /// In the order in which they are sent.
  std::vector<Entry> entries;
  /// For each extent, the number of coefficients in so many levels.
  std::vector<std::uint32_t> extent_sizes;

  [[nodiscard]] std::uint32_t level_count() const { return extent_sizes.size() - 1; }
};

GroupPlan make_group_plan(const Transform& transform, std::uint32_t pass_starts);

/// What is said of a track before its coefficient groups.
struct TrackHeader {
  static constexpr unsigned step_count = 64;
  static constexpr int step_of_tolerance = 20;
  static constexpr unsigned largest_shift = 15;
  /// No coefficient has more steps, so a float holds each exactly.
  static constexpr std::int32_t largest_value = 1 << 23;

  /// For each axis, the number of levels up to the last that is not all zero.
  std::array<std::uint8_t, 3> extents{};
  /// Four to a doubling.
  std::uint8_t step = 0;
  /// A layer's values count in steps doubled so often.
  std::uint8_t shift = 0;
  /// It has entered before the last layer, and so has the early contexts.
  bool is_early = false;

  [[nodiscard]] unsigned top() const { return std::max({extents[0], extents[1], extents[2]}); }
};

/// A quantiser's step, in tolerances.
inline float step_size(unsigned step) {
  constexpr std::array<float, 4> fourth_roots{1.0F, 1.1892071F, 1.4142135F, 1.6817929F};
  return fourth_roots[step % 4] * static_cast<float>(1U << step / 4) /
         (1U << TrackHeader::step_of_tolerance / 4);
}

/// One track's header in a base layer of version 1. Returns false on reading one that no encoder writes.
template <typename Coder>
bool code_base_track_header(Coder& coder, unsigned level_count, TrackHeader& track_header) {
  for (unsigned axis = 0; axis < 3; ++axis)
    track_header.extents[axis] = coder.symbol(motion_table::base_extent + axis, track_header.extents[axis]);
  track_header.step = coder.symbol(motion_table::base_step, track_header.step);
  track_header.shift = coder.symbol(motion_table::base_shift, track_header.shift);
  track_header.is_early = true;
  return track_header.top() <= level_count && track_header.step < TrackHeader::step_count &&
         track_header.shift <= TrackHeader::largest_shift;
}

/// The same in any other layer. A track with a base layer has its step already.
template <typename Coder>
bool code_track_header(Coder& coder, unsigned role, unsigned level_count, const TrackHeader& previous,
                       const TrackHeader& base_layer, TrackHeader& track_header) {
  if (base_layer.top() > 0) track_header.step = base_layer.step;
  using motion_table::extent_classes;
  const unsigned before = previous.top() == 0 ? 0 : previous.top() + 2 < level_count ? 1 : 2;
  const unsigned top =
      coder.symbol(motion_table::top_extent + role * extent_classes + before, track_header.top());
  if (top == 0 || top > level_count) return top == 0;
  const unsigned size = top + 3 < level_count ? 0 : top + 1 < level_count ? 1 : 2;
  bool reached = false;
  for (unsigned axis = 0; axis < 3; ++axis) {
    unsigned lack = 0;
    if (axis < 2 || reached) {
      const unsigned table = motion_table::extent +
                             (axis < 2                                             ? axis + (reached ? 1 : 0)
                              : track_header.extents[0] == track_header.extents[1] ? 3
                                                                                   : 4) *
                                 extent_classes +
                             size;
      // An axis that is silent is much commoner than any other shortfall.
      lack = coder.symbol(table, track_header.extents[axis] == 0 ? 0 : top - track_header.extents[axis] + 1);
      if (lack > top) return false;
      lack = lack == 0 ? top : lack - 1;
    }
    track_header.extents[axis] = top - lack;
    reached = reached || lack == 0;
  }
  if (base_layer.top() == 0) track_header.step = coder.symbol(motion_table::step + size, track_header.step);
  return track_header.step < TrackHeader::step_count;
}

/// The same for a track that enters a bit plane which has `planes_left` after it.
template <typename Coder>
bool code_early_track_header(Coder& coder, unsigned role, unsigned level_count, unsigned planes_left,
                             const TrackHeader& previous, TrackHeader& track_header) {
  if (!code_track_header(coder, role, level_count, previous, {}, track_header)) return false;
  track_header.shift = coder.symbol(motion_table::base_shift, track_header.shift);
  track_header.is_early = true;
  return track_header.shift <= planes_left;
}

/// What a magnitude is taken to be while its lowest `shift` bits are unknown. Smaller ones are likelier.
inline std::uint32_t estimate_of(std::uint32_t magnitude, unsigned shift) {
  return magnitude == 0 ? 0 : (magnitude << shift) + (3U << shift) / 8;
}

using GroupValues = std::array<std::uint32_t, group_size>;

/// Calls `visit` on each way to share a sum among a coefficient group's magnitudes, in the order of their
/// symbols.
template <typename Visit>
void visit_patterns(std::uint32_t group_sum, Visit visit) {
  for (std::uint32_t a = 0; a <= group_sum; ++a) {
    for (std::uint32_t b = 0; a + b <= group_sum; ++b) {
      for (std::uint32_t c = 0; a + b + c <= group_sum; ++c)
        visit(GroupValues{a, b, c, group_sum - a - b - c});
    }
  }
}

/// Writes or reads a part of `sum`. Even parts are the likeliest, so the shorter codes go to the middle.
template <typename Coder>
std::uint32_t code_part(Coder& coder, std::uint32_t sum, std::uint32_t value) {
  const std::uint32_t shift = sum + 1 - std::bit_floor(sum + 1);
  const std::uint32_t shifted =
      coder.uniform(sum + 1, value >= shift ? value - shift : value + sum + 1 - shift) + shift;
  return shifted > sum ? shifted - sum - 1 : shifted;
}

/// Writes or reads the magnitudes of a group of `count` coefficients, which sum to `group_sum`.
template <typename Coder>
void code_magnitudes(Coder& coder, std::uint32_t count, std::uint32_t group_sum, GroupValues& values) {
  const std::uint32_t front = count > 2 ? code_part(coder, group_sum, values[0] + values[1]) : group_sum;
  values[0] = count > 1 ? code_part(coder, front, values[0]) : front;
  values[1] = front - values[0];
  values[2] = count > 3 ? code_part(coder, group_sum - front, values[2]) : group_sum - front;
  values[3] = group_sum - front - values[2];
}

/// A coefficient group's context is its level, its kind of signal, and how large its neighbours are.
struct GroupContext {
  static constexpr unsigned kinds = 4;
  static constexpr unsigned activities = 14;
  static constexpr unsigned most_levels = 11;
  static constexpr unsigned per_level = kinds * activities;
  static constexpr unsigned count = most_levels * per_level;
};

/// The class of coefficient groups in each context. The contexts come twice: for tracks that enter in the
/// last layer, and then for early ones.
using GroupClasses = std::array<std::uint8_t, 2 * std::size_t{GroupContext::count}>;

/// What a context's class is coded against: that of the next less active, or of the last kind.
inline int expected_class(const std::uint8_t* classes, unsigned context, unsigned lowest) {
  return context == 0
             ? static_cast<int>(lowest)
             : classes[context - (context % GroupContext::activities == 0 ? GroupContext::activities : 1)];
}

/// Goes through each layer's coefficient groups in order, and works out the context of each.
class GroupWalk {
 public:
  /// A signal is one axis of one of the tier's nodes, numbered as `signals_per_track * node + axis`.
  static constexpr std::uint32_t signals_per_track = 3;

  /// Forgets all groups.
  void start(const GroupPlan& plan, std::size_t node_count);
  /// Nodes that are not in the layer have no extents.
  void start_layer(const GroupPlan& plan, std::span<const TrackHeader> track_headers);

  /// Calls `visit(signal, context)` for each signal whose coefficient group `place` is not yet open. No
  /// context depends on another signal, so a reader can sort the coefficient groups by class and then take
  /// each class without branching.
  template <typename Visit>
  void visit_groups(const GroupPlan& plan, std::uint32_t place, Visit visit) {
    const GroupPlan::Entry& entry = plan.entries[place];
    const std::uint8_t* const before = group_sums(entry.neighbours[0]);
    const std::uint8_t* const earlier = group_sums(entry.neighbours[1]);
    const std::uint8_t* const above = group_sums(entry.neighbours[2]);
    const std::uint8_t* const beside = group_sums(entry.neighbours[3]);
    const std::uint8_t* const own = group_sums(place);
    const std::size_t first_context = entry.group.level * GroupContext::per_level;
    for (const Member member : members(entry.group.level)) {
      const std::size_t signal = member.signal;
      if (own[signal] != 0) continue;
      const std::size_t sum = 3 * std::size_t{before[signal]} +
                              2 * (std::size_t{earlier[signal]} + above[signal]) + beside[signal];
      visit(member.signal, first_context + member.first_context + activity_of[sum]);
    }
  }

  /// For each signal, the sum of coefficient group `place`, up to 255. Each starts at 0, and must be set
  /// before the next visit. A group whose sum is above 0 is open.
  std::uint8_t* group_sums(std::uint32_t place) { return group_sums_.data() + place * row_size_; }

 private:
  struct Member {
    std::uint32_t signal = 0;
    std::uint32_t first_context = 0;  ///< Of its kind, within the level.
  };

  /// By the weighted sum of a coefficient group's neighbours.
  static constexpr auto activity_of = [] {
    constexpr std::array<unsigned, GroupContext::activities - 1> limits{1,  3,  5,  8,   12,  18, 26,
                                                                        38, 56, 85, 130, 220, 400};
    std::array<std::uint8_t, 8 * UINT8_MAX + 1> table{};
    for (unsigned sum = 0; sum < table.size(); ++sum) {
      for (const unsigned limit : limits) table[sum] += sum >= limit ? 1 : 0;
    }
    return table;
  }();

  [[nodiscard]] std::span<const Member> members(std::uint32_t level) const {
    return {members_.data() + level * row_size_, member_counts_[level]};
  }

  /// For each level, the signals that reach it, each with its kind.
  std::vector<Member> members_;
  std::array<std::uint32_t, GroupContext::most_levels> member_counts_{};
  std::vector<std::uint32_t> extents_;  ///< Signals, each with whether it is early, and its extent.
  std::vector<std::uint8_t> group_sums_;
  std::size_t row_size_ = 0;
};

}  // namespace aspen
