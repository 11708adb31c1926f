#pragma once

#include <string>

#include "tools/compare/comparison.h"

namespace aspen::comparison {

/// One page that has no scripts and fetches nothing.
std::string to_html(const Comparison& comparison);

}  // namespace aspen::comparison
