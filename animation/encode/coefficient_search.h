#pragma once

#include "animation/encode/quantiser.h"

namespace aspen {

/// Tries a few steps. At each it rounds, mends the frames that are out of bounds one coefficient at a time,
/// and then drops whatever the bound can spare. The arguments are as for `Quantiser::quantise`.
std::optional<Quantiser::Choice> search_coefficients(const Quantiser::Basis& basis, const float* coefficients,
                                                     std::size_t stride, float bound, const Effort& effort);

}  // namespace aspen
