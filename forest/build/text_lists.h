#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "forest/build/stand.h"

// The lists of approximate instancing, in Deussen's `%Descr:` form.

namespace aspen::forest {

/// His list R: each representative in canonical form, with its parameters.
std::string representative_list(const Stand& stand);

/// His list L': each plant in the order of the input, with its affine map and its representative. It is given
/// to `write` in pieces.
void write_instance_list(const Stand& stand, const std::function<void(std::string_view)>& write);

/// The distortion of each species, against the number of its representatives.
std::string distortion_list(const Stand& stand);

}  // namespace aspen::forest
