#pragma once

#include <vector>

#include "aspen/authoring/encoder.h"
#include "codec/encode/packing.h"

namespace aspen {

/// Adds a mesh's appearance to its vertices and connectivity. All but its materials rank after the first
/// motion. `header` has its box.
void add_appearance(const Mesh& mesh, const Header& header, Order order, std::vector<Section>& sections);

}  // namespace aspen
