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

std::vector<Cell> make_cells(std::span<const std::uint32_t> level_ends, std::span<const std::uint32_t> due) {
  std::vector<Cell> cells;
  for (std::uint32_t level = 0, first = 0; level < level_ends.size(); first = level_ends[level++]) {
    for (; first < level_ends[level]; first += cell_size) {
      cells.push_back({first, std::min(cell_size, level_ends[level] - first), level, due[first]});
    }
  }
  return cells;
}

std::uint32_t layer_of(const Cell& cell, std::uint32_t level_count, std::uint32_t layer_starts) {
  return std::popcount((layer_starts >> (level_count - 1 - cell.level)) & ((1U << cell.level) - 1));
}

std::vector<std::uint32_t> depth_first_order(const std::vector<Cell>& cells, std::uint32_t layer_starts) {
  const auto key = [&](std::uint32_t i) {
    return std::pair(layer_of(cells[i], cells.back().level + 1, layer_starts), cells[i].due);
  };
  // There are few cells, and std::stable_sort would add 2 kB to the WebAssembly decoder.
  std::vector<std::uint32_t> order(cells.size());
  for (std::uint32_t cell = 0; cell < order.size(); ++cell) {
    std::size_t place = cell;
    for (; place > 0 && key(cell) < key(order[place - 1]); --place) order[place] = order[place - 1];
    order[place] = cell;
  }
  return order;
}

}  // namespace aspen
