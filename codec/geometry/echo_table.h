#pragma once

#include "codec/geometry/residual_coder.h"

namespace aspen {

/// Remembers which values have made a face with which others. Where a chart of texture coordinates is used
/// twice, or a shape is the same on both sides of a plane, two values of a face then give the third.
class EchoTable {
 public:
  static constexpr unsigned no_mirror = 3;

  /// Values that differ only in the sign of channel `mirror` count as the same, unless that is `no_mirror`.
  EchoTable(std::size_t corner_count, unsigned mirror);

  /// Takes in the faces from `first_face` up to the corner's own, and guesses that corner's value.
  void offer(const Topology& topology, std::span<const std::uint32_t> ids, std::span<const Steps> values,
             std::uint32_t first_face, std::uint32_t corner, Guesses<Steps>& guesses);

 private:
  struct Entry {
    std::uint32_t check = 0;
    /// The numbers of the last two values that have gone with an edge.
    std::array<std::uint32_t, 2> thirds{Topology::none, Topology::none};
  };

  [[nodiscard]] Steps folded(Steps value) const;
  /// Emptied if it was another edge's.
  Entry& entry_of(const Steps& a, const Steps& b);

  std::vector<Entry> entries_;
  unsigned mirror_;
  std::uint32_t next_face_ = 0;
};

/// How many of them equal an earlier one. It sorts them.
std::size_t count_repeats(std::vector<std::uint32_t>& hashes);

}  // namespace aspen
