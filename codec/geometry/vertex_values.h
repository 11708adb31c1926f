#pragma once

#include "codec/geometry/value_coder.h"

namespace aspen {

/// Codes a value for each of a piece's vertices, whether faces use them or not.
inline void code_vertices_of(ValueCoder& coder, const Topology& topology, std::size_t piece, bool uses_twin,
                             std::vector<Steps>& values) {
  const std::uint32_t first = topology.pieces[piece].vertex;
  if (piece + 1 < topology.pieces.size())
    return coder.code_piece(topology, piece, topology.vertices, first, uses_twin, values);
  for (std::uint32_t vertex = first; vertex < topology.vertex_count; ++vertex)
    values[vertex] = coder.code({}, values[vertex]);
}

/// Codes a value for every vertex. A piece whose values are its twin's, plus one offset, costs next to
/// nothing.
void code_vertex_values(ArithmeticCoder& coder, const Topology& topology, unsigned channels,
                        std::vector<Steps>& values);

}  // namespace aspen
