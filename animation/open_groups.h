#pragma once

#include <span>
#include <vector>

#include "animation/residual_layout.h"
#include "animation/tier_residuals.h"

namespace aspen {

/// A coefficient group of one signal, of which only the leading bits are known.
struct OpenGroup {
  GroupValues magnitudes{};
  std::uint32_t signal = 0;
  std::uint8_t place = 0, count = 0;
  std::uint8_t signs = 0;  ///< A bit for each coefficient that is negative.
  std::uint8_t shift = 0;  ///< So many bits are yet to come.
};

/// Writes or reads the next bit of each coefficient, and then the signs of those that it makes the first.
/// `magnitudes` and `signs` are what the group becomes, for a writer. Returns the sum of its magnitudes.
template <typename Coder>
std::uint32_t code_next_plane(Coder& coder, const GroupValues& magnitudes, unsigned signs, OpenGroup& group) {
  unsigned plane = 0;
  for (std::uint32_t i = 0; i < group_size && !Coder::reading; ++i) plane |= magnitudes[i] % 2 << i;
  plane = coder.bits(group.count, plane);
  std::uint32_t sum = 0;
  for (std::uint32_t i = 0; i < group_size; ++i) {
    sum += group.magnitudes[i] = 2 * group.magnitudes[i] + (plane >> i & 1);
    group.signs |= coder.bits(group.magnitudes[i] == 1 ? 1 : 0, signs >> i & 1) << i;
  }
  --group.shift;
  return sum;
}

}  // namespace aspen
