#include "viewer/wasm/forest/atlas.h"

#include <algorithm>

namespace aspen::viewer {

std::optional<std::uint32_t> Atlas::allocate(std::uint32_t texels) {
  const auto gap =
      std::find_if(free_.begin(), free_.end(), [&](const auto& any) { return any.second >= texels; });
  if (gap == free_.end()) return std::nullopt;
  const auto [address, length] = *gap;
  free_.erase(gap);
  if (length > texels) free_[address + texels] = length - texels;
  taken_[address] = texels;
  return address;
}

void Atlas::release(std::uint32_t address) {
  auto gap = free_.emplace(address, taken_[address]).first;
  taken_.erase(address);
  if (gap != free_.begin() && std::prev(gap)->first + std::prev(gap)->second == address) --gap;
  for (auto next = std::next(gap); next != free_.end() && next->first == gap->first + gap->second;
       next = free_.erase(next))
    gap->second += next->second;
}

void Atlas::write(std::uint32_t address, std::span<const Texel> texels, std::uint32_t mark) {
  writes.push_back({address, static_cast<std::uint32_t>(texels.size()), mark});
  writes.insert(writes.end(), texels.begin(), texels.end());
}

}  // namespace aspen::viewer
