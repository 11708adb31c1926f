#pragma once

#include "codec/entropy/arithmetic_coder.h"
#include "codec/geometry/topology.h"

namespace aspen {

/// Fills in the faces and pieces of `coded`, for a mesh of so many vertices. A writer takes them from
/// `given`, which needs no `across`. Returns false on reading what is malformed, or more than `room` corners
/// or faces. It takes those from `room`.
bool code_faces(ArithmeticCoder& coder, const Topology& given, std::uint32_t vertex_count,
                std::uint32_t& room, Topology& coded);

}  // namespace aspen
