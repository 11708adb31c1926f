#pragma once

#include <cstdint>
#include <vector>

#include "wavelet/filter_bank.h"

namespace aspen {

inline constexpr std::uint32_t group_size = 4;

/// Neighbouring coefficients of one level, which are sent together.
struct CoefficientGroup {
  std::uint32_t first = 0;
  std::uint32_t count = 0;  ///< From 1 to `group_size`.
  std::uint32_t level = 0;  ///< 0 is the mean, 1 the rest of the coarse block, and then come the wavelets.
  std::uint32_t due = 0;    ///< The first sample that it moves.
};

/// Where each of those levels ends. None is empty.
std::vector<std::uint32_t> level_ends(const FilterBank& bank);

/// Every coefficient group, in the order of the coefficients. `due` has the first sample that each
/// coefficient moves.
std::vector<CoefficientGroup> make_coefficient_groups(std::span<const std::uint32_t> level_ends,
                                                      std::span<const std::uint32_t> due);

/// The order in which to send `groups`, as indices. Bit `n` of `pass_starts` makes the level that is `n`
/// from the finest start a pass. Inside a pass the order is depth-first: a coefficient group goes when its
/// first sample falls due, which is a walk down the wavelet tree that allows for wavelets overlapping their
/// neighbours.
std::vector<std::uint32_t> depth_first_order(const std::vector<CoefficientGroup>& groups,
                                             std::uint32_t pass_starts);

/// Counts from 0, the coarsest pass.
std::uint32_t pass_of(const CoefficientGroup& group, std::uint32_t level_count, std::uint32_t pass_starts);

}  // namespace aspen
