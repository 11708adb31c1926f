#pragma once

#include <string>
#include <string_view>

#include "tools/link_test/study.h"

namespace aspen::links {

/// A table for a terminal, and whether Greedy beats FIFO.
std::string to_text(const Study& study);

/// Every seed's figures and the curves, in seconds and metres. What never happened is null.
std::string to_json(const Study& study);

/// A page that needs no other file. `name` is the input's.
std::string to_html(const Study& study, std::string_view name);

}  // namespace aspen::links
