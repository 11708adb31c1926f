#include "codec/mesh/mesh_codec.h"

#include "codec/entropy/symbols.h"
#include "codec/lattice.h"

namespace aspen {
namespace {

constexpr unsigned vertex_tables = 3;
constexpr unsigned corner_tables = 4;
constexpr unsigned list_size_table = corner_tables;
constexpr unsigned connectivity_tables = corner_tables + 1;

/// Each vertex is predicted by the one before, and with `extrapolate` by their direction too.
template <typename Coder>
void code_vertices(Coder& coder, float& step, bool extrapolate, std::vector<LatticePoint>& points) {
  code_float(coder, step);
  extrapolate = coder.bits(1, extrapolate ? 1 : 0) == 1;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (unsigned axis = 0; axis < 3; ++axis) {
      std::int32_t expected = i == 0 ? 0 : points[i - 1][axis];
      if (extrapolate && i > 1) expected += expected - points[i - 2][axis];
      points[i][axis] =
          clamp_steps(std::int64_t{expected} + coder.signed_number(axis, points[i][axis] - expected));
    }
  }
}

/// A list's first index is predicted by that of the list `lag` before it, and the rest by that list's
/// steps from corner to corner. A lag of 2 suits quads that were split into triangles.
template <typename Coder>
bool code_lists(Coder& coder, std::uint32_t vertex_count, std::uint32_t lag, std::uint32_t& room,
                IndexLists& lists) {
  const std::uint32_t most = std::min(room, most_indices);
  const std::uint32_t count =
      coder.bits(coder.bits(5, std::bit_width(lists.sizes.size())), lists.sizes.size());
  if (count > most) return false;
  lists.sizes.resize(count);
  std::array<std::size_t, 2> earlier_starts{};
  std::size_t start = 0;
  for (std::size_t list = 0; list < count; start += lists.sizes[list++]) {
    const std::uint32_t size = lists.sizes[list] = coder.number(list_size_table, lists.sizes[list]);
    if (size > most - start) return false;
    if (Coder::reading) lists.indices.resize(start + size);
    const std::uint32_t* model = lists.indices.data() + earlier_starts[lag - 1];
    const std::uint32_t model_size = list < lag ? 0 : lists.sizes[list - lag];
    for (std::uint32_t corner = 0; corner < size; ++corner) {
      std::uint32_t& index = lists.indices[start + corner];
      std::uint32_t expected = corner == 0 ? 0 : lists.indices[start + corner - 1];
      if (corner < model_size) expected += model[corner] - (corner == 0 ? 0 : model[corner - 1]);
      index = expected + coder.signed_number(std::min(corner, corner_tables - 1),
                                             static_cast<std::int32_t>(index - expected));
      if (index >= vertex_count) return false;
    }
    earlier_starts = {start, earlier_starts[0]};
  }
  room -= std::max<std::size_t>(start, count);
  return true;
}

template <typename Coder>
bool code_connectivity(Coder& coder, std::uint32_t vertex_count, std::uint32_t lag, std::uint32_t room,
                       IndexLists& faces, IndexLists& lines) {
  lag = coder.bits(1, lag - 1) + 1;
  return code_lists(coder, vertex_count, lag, room, faces) && code_lists(coder, vertex_count, 1, room, lines);
}

Bytes shorter(Bytes a, Bytes b) { return std::move(a.size() <= b.size() ? a : b); }

}  // namespace

Bytes write_vertices(const Mesh& mesh, const Header& header, double tolerance) {
  float step = lattice_step(tolerance);
  std::vector<LatticePoint> points;
  for (const Vec3 vertex : mesh.vertices) {
    points.push_back(nearest_lattice_point((vertex - header.origin - to_vec(header.low)) / step));
  }
  const auto write = [&](bool extrapolate) {
    SymbolWriter symbols;
    code_vertices(symbols, step, extrapolate, points);
    return with_own_codebook(symbols, vertex_tables);
  };
  return shorter(write(false), write(true));
}

std::optional<std::vector<Vec3>> read_vertices(const Header& header, const Bytes& bytes) {
  BitReader bits(bytes);
  const std::optional<Codebook> codebook = read_codebook(bits, vertex_tables);
  if (!codebook) return std::nullopt;
  SymbolReader reader(*codebook, bits);
  float step = 0;
  std::vector<LatticePoint> points(header.track_count);
  code_vertices(reader, step, false, points);
  if (reader.overrun() || !std::isfinite(step)) return std::nullopt;
  std::vector<Vec3> vertices;
  vertices.reserve(points.size());
  for (const LatticePoint& point : points) vertices.push_back(to_vec(header.low) + to_vec(point) * step);
  return vertices;
}

Bytes write_connectivity(const Mesh& mesh) {
  IndexLists faces = mesh.faces;
  IndexLists lines = mesh.lines;
  const auto write = [&](std::uint32_t lag) {
    SymbolWriter symbols;
    code_connectivity(symbols, mesh.vertices.size(), lag, 2 * most_indices, faces, lines);
    return with_own_codebook(symbols, connectivity_tables);
  };
  return shorter(write(1), write(2));
}

bool read_connectivity(const Header& header, const Bytes& bytes, Mesh& mesh, std::uint32_t room) {
  BitReader bits(bytes);
  const std::optional<Codebook> codebook = read_codebook(bits, connectivity_tables);
  if (!codebook) return false;
  SymbolReader reader(*codebook, bits);
  IndexLists faces;
  IndexLists lines;
  if (!code_connectivity(reader, header.track_count, 1, room, faces, lines) || reader.overrun()) return false;
  mesh.faces = std::move(faces);
  mesh.lines = std::move(lines);
  return true;
}

}  // namespace aspen
