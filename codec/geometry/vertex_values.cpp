#include "codec/geometry/vertex_values.h"

#include "codec/lattice.h"

namespace aspen {

void code_vertex_values(ArithmeticCoder& coder, const Topology& topology, unsigned channels,
                        std::vector<Steps>& values) {
  ValueCoder own(coder, channels), firsts(coder, channels);
  BitModel follows_twin;
  values.resize(topology.vertex_count);
  for (std::size_t piece = 0; piece < topology.pieces.size(); ++piece) {
    const std::uint32_t first = topology.pieces[piece].vertex, end = topology.end_of(piece).vertex;
    const std::uint32_t lag = topology.lag_of(piece).vertex;
    const auto shifted = [&](std::uint32_t vertex) {
      Steps value{};
      for (unsigned i = 0; i < channels; ++i)
        value[i] = clamp_steps(values[vertex - lag][i] + values[first][i] - values[first - lag][i]);
      return value;
    };
    const bool has_twin = lag > 0 && first < end;
    bool follows = has_twin && !coder.reads();
    for (std::uint32_t vertex = first; follows && vertex < end; ++vertex)
      follows = values[vertex] == shifted(vertex);
    if (!has_twin || !coder.bit(follows_twin, follows)) {
      code_vertices_of(own, topology, piece, true, values);
      continue;
    }
    Guesses<Steps> guesses;
    guesses.set(from_twin, values[first - lag]);
    guesses.set(from_corner_before, values[first - 1]);
    values[first] = firsts.code(guesses, values[first]);
    for (std::uint32_t vertex = first + 1; vertex < end; ++vertex) values[vertex] = shifted(vertex);
  }
}

}  // namespace aspen
