#include "animation/residual_layout.h"

#include <utility>

namespace aspen {

GroupPlan make_group_plan(const Transform& transform, std::uint32_t pass_starts) {
  const std::vector<CoefficientGroup> groups = make_coefficient_groups(transform.level_ends, transform.due);
  const std::vector<std::uint32_t> order = depth_first_order(groups, pass_starts);
  const auto none = static_cast<std::uint32_t>(groups.size());
  GroupPlan plan{.extent_sizes = {0}};
  std::vector<std::uint32_t> places(groups.size());
  std::vector<std::uint32_t> level_starts{0};
  for (std::uint32_t i = 0; i < groups.size(); ++i) {
    places[order[i]] = i;
    if (i + 1 < groups.size() && groups[i + 1].level == groups[i].level) continue;
    plan.extent_sizes.push_back(groups[i].first + groups[i].count);
    level_starts.push_back(i + 1);
  }
  for (const std::uint32_t i : order) {
    const std::uint32_t level = groups[i].level;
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
    plan.entries.push_back({groups[i], {before, rank > 1 ? places[i - 2] : before, above, beside}});
  }
  return plan;
}

void GroupWalk::start(const GroupPlan& plan, std::size_t node_count) {
  row_size_ = node_count * signals_per_track;
  group_sums_.assign((plan.entries.size() + 1) * row_size_, 0);
  members_.resize(std::max(members_.size(), plan.level_count() * row_size_));
}

void GroupWalk::start_layer(const GroupPlan& plan, std::span<const TrackHeader> track_headers) {
  // The mean has no neighbours, so the extent stands in for them.
  std::uint8_t* const stand_ins = group_sums(plan.entries.size());
  std::uint32_t count = 0;
  // Each level's members are those of the last, less the ones that end there.
  constexpr std::uint32_t extent_room = 16, signal_room = 2 * extent_room;
  extents_.resize(row_size_);
  std::uint32_t* const extents = extents_.data();
  for (std::uint32_t track = 0; track < track_headers.size(); ++track) {
    const TrackHeader& track_header = track_headers[track];
    if (track_header.top() == 0) continue;
    const std::uint32_t earliness = track_header.is_early ? extent_room : 0;
    std::uint32_t signal = signals_per_track * track;
    for (const std::uint32_t extent : track_header.extents) {
      stand_ins[signal] = extent * extent / 4;
      extents[count] = signal++ * signal_room + earliness + extent;
      count += extent > 0 ? 1 : 0;
    }
  }
  for (std::uint32_t level = 0; level < plan.level_count(); ++level) {
    member_counts_[level] = std::exchange(count, 0);
    Member* const members = members_.data() + level * row_size_;
    const std::uint32_t member_count = member_counts_[level];
    for (std::uint32_t i = 0; i < member_count; ++i) {
      const std::uint32_t levels_left = extents[i] % extent_room - 1 - level;
      members[i] = {extents[i] / signal_room,
                    extents[i] / extent_room % 2 * GroupContext::count +
                        std::min(levels_left, GroupContext::kinds - 1) * GroupContext::activities};
    }
    for (const std::uint32_t entry : std::span(extents, member_count)) {
      extents[count] = entry;
      count += entry % extent_room > level + 1 ? 1 : 0;
    }
  }
}

}  // namespace aspen
