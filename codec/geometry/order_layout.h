#pragma once

#include "codec/entropy/arithmetic_coder.h"
#include "codec/geometry/topology.h"

namespace aspen {

/// Codes the three members that lead from a traversal back to the mesh's own order, and then the mesh's
/// lines. Returns false on reading what is malformed, or lines with more than `room` corners.
bool code_order_and_lines(ArithmeticCoder& coder, std::uint32_t room, Topology& topology, IndexLists& lines);

}  // namespace aspen
