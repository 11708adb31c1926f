#include "codec/geometry/order_layout.h"

#include <algorithm>
#include <numeric>

#include "codec/geometry/vertex_values.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

bool is_permutation(const Numbers& order) {
  std::vector<std::uint8_t> uses(order.size());
  return std::all_of(order.begin(), order.end(),
                     [&](std::uint32_t place) { return place < uses.size() && uses[place]++ == 0; });
}

/// Codes whether `order` is other than the traversal's own. A reader's starts as that.
bool differs(ArithmeticCoder& coder, Numbers& order, std::size_t count) {
  if (coder.reads()) {
    order.resize(count);
    std::iota(order.begin(), order.end(), 0);
  }
  return coder.plain(1, std::is_sorted(order.begin(), order.end()) ? 0 : 1) == 1;
}

/// Calls `visit(face, gate, twin)` on each face. Those are the earlier corner across its first edge, and the
/// twin of its first corner. Either may be `none`.
template <typename Visit>
void for_each_face(const Topology& topology, Visit visit) {
  for (std::size_t piece = 0; piece + 1 < topology.pieces.size(); ++piece) {
    const std::uint32_t lag = topology.lag_of(piece).corner;
    for (std::uint32_t face = topology.pieces[piece].face; face < topology.pieces[piece + 1].face; ++face) {
      const std::uint32_t first = topology.starts[face];
      const std::uint32_t gate = topology.size_of(face) > 0 && topology.across[first] < first
                                     ? topology.across[first]
                                     : Topology::none;
      visit(face, gate, topology.size_of(face) > 0 && lag > 0 ? first - lag : Topology::none);
    }
  }
}

/// Which edges of the two polygons meet at a face's gate. In a regular mesh that tells its kinds of face
/// apart.
unsigned meeting_of(const Topology& topology, std::uint32_t face) {
  const std::uint32_t first = topology.starts[face];
  return topology.across[first] < first
             ? topology.place_of(topology.across[first]) % 4 * 4 + topology.rotations[face] % 4
             : 0;
}

/// A polygon's first corner decides how it is cut into triangles, so that is always kept.
bool code_rotations(ArithmeticCoder& coder, Topology& topology) {
  topology.rotations.resize(topology.face_count());
  bool turns_triangles = false, is_sound = true;
  for (std::uint32_t face = 0; face < topology.face_count(); ++face)
    turns_triangles = turns_triangles || (topology.size_of(face) <= 3 && topology.rotations[face] > 0);
  turns_triangles = coder.plain(1, turns_triangles ? 1 : 0) == 1;
  std::vector<NumberModel> models(3 + 3 * 16);
  for_each_face(topology, [&](std::uint32_t face, std::uint32_t gate, std::uint32_t twin) {
    const std::uint32_t size = topology.size_of(face), model = twin != Topology::none ? twin : gate;
    if (size < (turns_triangles ? 2 : 4)) return;
    const std::uint32_t expected = model == Topology::none ? 0 : topology.place_of(model) % size;
    const unsigned context = twin != Topology::none   ? 0
                             : gate == Topology::none ? 1
                             : size > 3               ? 2
                                        : 3 + 3 * meeting_of(topology, topology.faces[gate]) + expected;
    const std::uint32_t turn =
        coder.number(models[context], (topology.rotations[face] + size - expected) % size);
    is_sound = is_sound && turn < size;
    topology.rotations[face] = (expected + turn) % size;
  });
  return is_sound;
}

void code_face_order(ArithmeticCoder& coder, Topology& topology) {
  ValueCoder values(coder, 1);
  Numbers& order = topology.face_order;
  const auto at = [&](std::uint32_t face) { return static_cast<std::int32_t>(order[face]); };
  // In a regular mesh, the two edges that meet say how far apart their faces are.
  std::array<std::int32_t, 16 * 16> strides{};
  for_each_face(topology, [&](std::uint32_t face, std::uint32_t gate, std::uint32_t twin) {
    Guesses<Steps> guesses;
    if (twin != Topology::none && topology.faces[twin] > 0)
      guesses.set(from_twin, {at(face - 1) + at(topology.faces[twin]) - at(topology.faces[twin] - 1)});
    if (gate == Topology::none) return void(order[face] = values.code(guesses, {at(face)})[0]);
    const std::int32_t neighbour = at(topology.faces[gate]);
    std::int32_t& stride =
        strides[16 * meeting_of(topology, topology.faces[gate]) + meeting_of(topology, face)];
    guesses.set(from_parallelogram, {neighbour + stride});
    guesses.set(from_corner_before, {neighbour});
    order[face] = values.code(guesses, {at(face)})[0];
    stride = at(face) - neighbour;
  });
}

bool code_lines(ArithmeticCoder& coder, std::uint32_t vertex_count, std::uint32_t room, IndexLists& lines) {
  NumberModel sizes;
  const std::uint32_t count = coder.number(sizes, lines.sizes.size());
  if (count > room) return false;
  lines.sizes.resize(count);
  ValueCoder values(coder, 1);
  std::size_t next = 0;
  std::int32_t highest = -1;
  for (std::uint32_t& size : lines.sizes) {
    size = coder.number(sizes, size);
    if (size > room - next || coder.overrun()) return false;
    if (coder.reads()) lines.indices.resize(next + size);
    for (std::uint32_t corner = 0; corner < size; ++corner, ++next) {
      Guesses<Steps> guesses;
      guesses.set(corner == 0 ? from_twin : from_parallelogram, {highest + 1});
      lines.indices[next] = values.code(guesses, {static_cast<std::int32_t>(lines.indices[next])})[0];
      if (lines.indices[next] >= vertex_count) return false;
      highest = std::max<std::int32_t>(highest, lines.indices[next]);
    }
  }
  return true;
}

}  // namespace

bool code_order_and_lines(ArithmeticCoder& coder, std::uint32_t room, Topology& topology, IndexLists& lines) {
  if (!code_rotations(coder, topology)) return false;
  if (differs(coder, topology.face_order, topology.face_count())) code_face_order(coder, topology);
  if (differs(coder, topology.vertex_order, topology.vertex_count)) {
    std::vector<Steps> places;
    for (const std::uint32_t place : topology.vertex_order)
      places.push_back({static_cast<std::int32_t>(place)});
    code_vertex_values(coder, topology, 1, places);
    for (std::size_t i = 0; i < places.size(); ++i) topology.vertex_order[i] = places[i][0];
  }
  return is_permutation(topology.face_order) && is_permutation(topology.vertex_order) &&
         code_lines(coder, topology.vertex_count, room, lines);
}

}  // namespace aspen
