#include "wavelet/coefficient_groups.h"

#include <bit>
#include <utility>

namespace aspen {

std::vector<std::uint32_t> level_ends(const FilterBank& bank) {
  std::vector<std::uint32_t> ends{1};
  if (bank.coarse.size() > 1) ends.push_back(bank.coarse.size());
  for (const WaveletLevel& level : bank.levels) ends.push_back(level.end());
  return ends;
}

std::vector<CoefficientGroup> make_coefficient_groups(std::span<const std::uint32_t> level_ends,
                                                      std::span<const std::uint32_t> due) {
  std::vector<CoefficientGroup> groups;
  for (std::uint32_t level = 0, first = 0; level < level_ends.size(); first = level_ends[level++]) {
    for (; first < level_ends[level]; first += group_size) {
      groups.push_back({first, std::min(group_size, level_ends[level] - first), level, due[first]});
    }
  }
  return groups;
}

std::uint32_t pass_of(const CoefficientGroup& group, std::uint32_t level_count, std::uint32_t pass_starts) {
  return std::popcount((pass_starts >> (level_count - 1 - group.level)) & ((1U << group.level) - 1));
}

std::vector<std::uint32_t> depth_first_order(const std::vector<CoefficientGroup>& groups,
                                             std::uint32_t pass_starts) {
  const auto key = [&](std::uint32_t i) {
    return std::pair(pass_of(groups[i], groups.back().level + 1, pass_starts), groups[i].due);
  };
  // There are few coefficient groups, and std::stable_sort would add 2 kB to the WebAssembly decoder.
  std::vector<std::uint32_t> order(groups.size());
  for (std::uint32_t group = 0; group < order.size(); ++group) {
    std::size_t place = group;
    for (; place > 0 && key(group) < key(order[place - 1]); --place) order[place] = order[place - 1];
    order[place] = group;
  }
  return order;
}

}  // namespace aspen
