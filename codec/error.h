#pragma once

#include <stdexcept>

namespace aspen {

/// What aspen::authoring throws on bad input or failure. The message names the place, the cause and the way
/// out. aspen::runtime never throws it.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace aspen
