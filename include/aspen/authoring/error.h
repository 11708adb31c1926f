#pragma once

// How aspen::authoring reports to a user.

#include <stdexcept>
#include <string>
#include <vector>

namespace aspen {

/// What aspen::authoring throws on bad input or failure. The message names the place, the cause and the way
/// out. aspen::runtime never throws it.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What a reader or writer inferred, mended or left out, one line each, for the user to see.
using Notes = std::vector<std::string>;

}  // namespace aspen
