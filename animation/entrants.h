#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace aspen {

/// Writes or reads which of those that are `waiting` come now, calls `code` on each, and takes them off the
/// list. Returns false on reading what no encoder writes, or if `code` does.
template <typename Coder, typename Comes, typename Code>
bool code_entrants(Coder& coder, unsigned table, std::vector<std::uint32_t>& waiting, Comes comes,
                   Code code) {
  auto kept = waiting.begin();
  for (auto next = kept;; ++next) {
    const auto left = static_cast<std::uint32_t>(waiting.end() - next);
    const std::uint32_t gap =
        coder.number(table, Coder::reading ? 0 : std::find_if(next, waiting.end(), comes) - next);
    if (gap > left) return false;
    for (const auto end = next + gap; next != end;) *kept++ = *next++;
    if (gap == left) break;
    if (!code(*next)) return false;
  }
  waiting.erase(kept, waiting.end());
  return true;
}

template <typename Reader, typename Read>
bool read_entrants(Reader& reader, unsigned table, std::vector<std::uint32_t>& waiting, Read read) {
  return code_entrants(
      reader, table, waiting, [](std::uint32_t) { return false; }, read);
}

}  // namespace aspen
