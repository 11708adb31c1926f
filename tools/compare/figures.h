#pragma once

#include <string>

#include "tools/compare/comparison.h"

// A comparison for other programs to read. Lengths are in metres and times in seconds.

namespace aspen::comparison {

/// An object that describes the input, with a list of records for each experiment.
std::string to_json(const Comparison& comparison);

/// The same records as one table. One that holds values for each frame takes a row for each.
std::string to_csv(const Comparison& comparison);

}  // namespace aspen::comparison
