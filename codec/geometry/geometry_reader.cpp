#include "codec/geometry/geometry_reader.h"

#include "codec/geometry/face_layout.h"
#include "codec/geometry/normal_layout.h"
#include "codec/geometry/order_layout.h"
#include "codec/geometry/position_layout.h"
#include "codec/mesh/mesh_codec.h"

namespace aspen {

bool GeometryReader::read_connectivity(const Header& header, const Bytes& bytes, std::uint32_t room,
                                       Mesh& mesh) {
  ArithmeticCoder coder(bytes);
  IndexLists lines;
  const std::uint32_t for_faces = std::min(room, most_indices);
  std::uint32_t left = for_faces;
  if (!code_faces(coder, {}, header.track_count, left, topology_) ||
      !code_order_and_lines(coder, std::min(room - for_faces + left, most_indices), topology_, lines) ||
      coder.overrun())
    return false;
  mesh.faces = topology_.own_faces();
  mesh.lines = std::move(lines);
  return true;
}

bool GeometryReader::read_vertices(const Header& header, const Bytes& bytes, std::vector<Vec3>& vertices) {
  ArithmeticCoder coder(bytes);
  PositionCoder positions(coder, topology_, 0, {});
  for (std::size_t piece = 0; piece < topology_.pieces.size(); ++piece) {
    if (!positions.code_piece(piece)) return false;
  }
  maps_ = std::move(positions.maps);
  places_ = std::move(positions.vertices);
  vertices = scattered(places_, topology_.vertex_order);
  for (Vec3& vertex : vertices) vertex += to_vec(header.low) + positions.mirror.offset();
  return true;
}

void GeometryReader::take_smoothing(Mesh& mesh) const {
  // Numbered as the mesh's own corners meet them.
  std::vector<std::uint32_t> numbers(wedges_[corner_smoothing].count(), Topology::none);
  std::uint32_t next = 0;
  mesh.appearance.smoothing = scattered(wedges_[corner_smoothing].ids, topology_.corner_order());
  for (std::uint32_t& id : mesh.appearance.smoothing) {
    if (numbers[id] == Topology::none) numbers[id] = next++;
    id = numbers[id];
  }
}

bool GeometryReader::read_normals(ArithmeticCoder& coder, Mesh& mesh) const {
  std::vector<Vec3> normals;
  code_normals(
      coder, topology_, wedges_[corner_smoothing],
      found_normals(topology_, wedges_[corner_smoothing], gathered(mesh.vertices, topology_.vertex_order)),
      maps_, normals);
  if (coder.overrun()) return false;
  const std::vector<std::uint32_t> order = topology_.corner_order();
  mesh.appearance.normals.resize(order.size());
  for (std::size_t corner = 0; corner < order.size(); ++corner)
    mesh.appearance.normals[order[corner]] = to_point(normals[wedges_[corner_smoothing].ids[corner]]);
  return true;
}

std::optional<std::uint32_t> lender_of(const Bytes& bytes, std::uint32_t kind) {
  if (kind == corner_smoothing) return std::nullopt;
  ArithmeticCoder coder(bytes);
  return kind == corner_normals ? corner_smoothing : code_corners_start(coder, kind, {}).lender;
}

bool GeometryReader::is_ready_for(const Bytes& bytes, std::uint32_t kind) const {
  const std::optional<std::uint32_t> lender = lender_of(bytes, kind);
  return !lender || *lender >= kind || !wedges_[*lender].firsts.empty();
}

bool GeometryReader::read_corners(const Bytes& bytes, std::uint32_t kind, Mesh& mesh) {
  ArithmeticCoder coder(bytes);
  if (kind == corner_normals) return read_normals(coder, mesh);
  const auto [step, lender] = kind == corner_smoothing ? CornersStart{} : code_corners_start(coder, kind, {});
  if (lender >= kind || !std::isfinite(step * most_steps)) return false;
  Wedges wedges = lender ? wedges_[*lender] : code_wedges(coder, topology_, {});
  std::vector<Steps> values;
  if (kind != corner_smoothing)
    code_corner_values(coder, topology_, wedges, channels_of(kind), places_for(kind), values);
  if (coder.overrun()) return false;
  wedges_[kind] = std::move(wedges);
  kind == corner_smoothing
      ? take_smoothing(mesh)
      : set_corner_values(scattered(values, topology_.corner_order()), kind, step, mesh.appearance);
  return true;
}

}  // namespace aspen
