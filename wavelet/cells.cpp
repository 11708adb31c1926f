#include "wavelet/cells.h"

#include <bit>
#include <numeric>
#include <utility>

namespace aspen {

std::vector<Cell> make_cells(const FilterBank& bank) {
  std::vector<Cell> cells;
  std::uint32_t level = 0;
  const auto add_level = [&](std::uint32_t first, std::uint32_t end) {
    for (; first < end; first += cell_size) {
      cells.push_back({first, std::min(cell_size, end - first), level, bank.due[first]});
    }
    ++level;
  };
  add_level(0, 1);
  add_level(1, bank.coarse.size());
  for (const WaveletLevel& wavelets : bank.levels) add_level(wavelets.first(), wavelets.end());
  return cells;
}

std::uint32_t layer_of(const Cell& cell, std::uint32_t level_count, std::uint32_t layer_starts) {
  return std::popcount((layer_starts >> (level_count - 1 - cell.level)) & ((1U << cell.level) - 1));
}

std::vector<std::uint32_t> depth_first_order(const std::vector<Cell>& cells, std::uint32_t layer_starts) {
  const auto key = [&](std::uint32_t i) {
    return std::pair(layer_of(cells[i], cells.back().level + 1, layer_starts), cells[i].due);
  };
  std::vector<std::uint32_t> order(cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
  return order;
}

}  // namespace aspen
