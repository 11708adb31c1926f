#pragma once

#include <string>
#include <string_view>

namespace aspen {

/// matio inflates, recurses and allocates as far as a file tells it to. This walks a file of MATLAB's
/// version 4 to 7 first, and throws Error unless every array is whole and within the limits.
void check_mat_limits(std::string_view bytes, const std::string& name);

}  // namespace aspen
