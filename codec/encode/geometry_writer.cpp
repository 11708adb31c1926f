#include "codec/encode/geometry_writer.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "codec/encode/copy_fit.h"
#include "codec/encode/repeats.h"
#include "codec/encode/traversal.h"
#include "codec/geometry/face_layout.h"
#include "codec/geometry/normal_layout.h"
#include "codec/geometry/order_layout.h"
#include "codec/mesh/corner_history.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

Numbers counting(std::size_t count) {
  Numbers numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

void expect_sound(bool is_sound) {
  if (!is_sound) throw Error("the encoded mesh does not decode");
}

Bytes write_connectivity(const Topology& given, IndexLists lines) {
  ArithmeticCoder coder;
  Topology coded;
  std::uint32_t room = UINT32_MAX;
  expect_sound(code_faces(coder, given, given.vertex_count, room, coded));
  coded.vertex_order = given.vertex_order;
  coded.face_order = given.face_order;
  coded.rotations = given.rotations;
  expect_sound(code_order_and_lines(coder, room, coded, lines));
  return coder.finish();
}

/// Characters and much else are modelled about the middle of their box, or about zero.
Mirror find_mirror(const Header& header, std::span<const Vec3> vertices, double step) {
  const auto repeats_in = [&](Mirror mirror) {
    std::vector<std::uint32_t> hashes;
    for (const Vec3 vertex : vertices) {
      const auto [x, y, z] = nearest_lattice_point((vertex - mirror.offset()) / step);
      Steps steps{x, y, z};
      steps[mirror.axis] = std::abs(steps[mirror.axis]);
      hashes.push_back(hash_of(steps));
    }
    return count_repeats(hashes);
  };
  Mirror best;
  std::size_t most = repeats_in(best) + vertices.size() / 10;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = to_vec(header.low)[axis], high = to_vec(header.high)[axis];
    for (const double distance : {(high - low) / 2, -low}) {
      const Mirror mirror{static_cast<unsigned>(axis), static_cast<float>(distance)};
      const std::size_t repeats = distance > 0 && distance < high - low ? repeats_in(mirror) : 0;
      if (repeats > std::exchange(most, std::max(most, repeats))) best = mirror;
    }
  }
  return best;
}

/// `vertices` are in the topology's order, and relative to the low corner.
Bytes write_positions(const Header& header, const Topology& topology, std::span<const PiecePlan> plans,
                      std::vector<Vec3> vertices, double tolerance) {
  // As a lattice's step does, copies leave room for rounding to floats.
  constexpr double room = 0.99;
  ArithmeticCoder coder;
  PositionCoder positions(coder, topology, lattice_step(tolerance),
                          find_mirror(header, vertices, lattice_step(tolerance)));
  for (Vec3& vertex : vertices) vertex -= positions.mirror.offset();
  for (std::size_t piece = 0; piece < plans.size(); ++piece) {
    const auto [kind, share] = plans[piece];
    const std::uint32_t first = topology.pieces[piece].vertex;
    const std::span own =
        std::span<const Vec3>(vertices).subspan(first, topology.end_of(piece).vertex - first);
    PieceCode code;
    while (positions.step_at(code.fineness) > positions.step_at(0) * share) ++code.fineness;
    if (kind != PieceCode::own)
      code = code_copy(positions, piece, own, kind, code.fineness, room * share * tolerance);
    expect_sound(positions.code_piece(piece, code, own, room * share * tolerance));
  }
  return coder.finish();
}

}  // namespace

GeometryWriter::GeometryWriter(const Mesh& mesh, std::span<const Vec3> vertices, const Header& header,
                               double tolerance, const EncodeOptions& options)
    : mesh_(mesh) {
  Topology topology = traverse(mesh);
  const std::vector<PiecePlan> plans = find_repeats(
      mesh, vertices, tolerance, !options.keeps_face_order && !options.keeps_vertex_order, topology);
  corners_ = topology.corner_order();
  std::vector<Vec3> in_order;
  for (const std::uint32_t vertex : topology.vertex_order)
    in_order.push_back(vertices[vertex] - to_vec(header.low));

  sources = counting(vertices.size());
  IndexLists lines = mesh.lines;
  if (!options.keeps_vertex_order) {
    std::swap(sources, topology.vertex_order);
    lines.indices = gathered(scattered(topology.vertex_order, sources), lines.indices);
  }
  if (!options.keeps_face_order) {
    if (options.keeps_vertex_order) ordered_connectivity = write_connectivity(topology, lines);
    topology.face_order = counting(topology.face_count());
    for (std::uint32_t face = 0; face < topology.face_count(); ++face) {
      if (topology.size_of(face) <= 3) topology.rotations[face] = 0;
    }
  }
  Mesh read;
  connectivity = write_connectivity(topology, std::move(lines));
  expect_sound(reader_.read_connectivity(header, connectivity, UINT32_MAX, read) &&
               reader_.topology().vertices == topology.vertices);
  positions = write_positions(header, reader_.topology(), plans, std::move(in_order), tolerance);
  expect_sound(reader_.read_vertices(header, positions, decoded));
}

/// Corners whose authored normals differ cannot share one, whatever their smoothing says.
std::vector<Steps> GeometryWriter::smoothing() const {
  // The cosine of half a degree.
  constexpr double same = 0.99996;
  const Appearance& look = mesh_.appearance;
  const auto alike = [&](std::uint32_t a, std::uint32_t b) {
    return (look.smoothing.empty() || look.smoothing[a] == look.smoothing[b]) &&
           (look.normals.empty() || look.normals[a] == look.normals[b] ||
            dot(normalized(to_vec(look.normals[a]), {}), normalized(to_vec(look.normals[b]), {})) > same);
  };
  CornerHistory history(mesh_.vertices.size());
  std::vector<Steps> numbers;
  for (const std::uint32_t corner : corners_) {
    const std::uint32_t number = history.number(mesh_.faces.indices[corner], corner,
                                                [&](std::uint32_t other) { return alike(corner, other); });
    numbers.push_back({static_cast<std::int32_t>(number)});
  }
  return numbers;
}

std::vector<Bytes> GeometryWriter::write_corners(const std::vector<Vec3>& rest) const {
  const Appearance& look = mesh_.appearance;
  std::vector<Bytes> sections(corner_normals + 1);
  std::array<Wedges, corner_normals> all;
  ArithmeticCoder coder;
  if (!look.smoothing.empty() || !look.normals.empty()) {
    all[corner_smoothing] = code_wedges(coder, topology(), smoothing());
    sections[corner_smoothing] = coder.finish();
  }
  for (std::uint32_t kind = corner_colours; kind < corner_normals; ++kind) {
    CornersStart start;
    std::vector<Steps> values = corner_values(look, kind, start.step);
    if (values.empty()) continue;
    values = gathered(values, corners_);
    coder = {};
    code_corners_start(coder, kind, start);
    all[kind] = code_wedges(coder, topology(), values);
    const auto lender = std::ranges::find(all, all[kind].ids, &Wedges::ids) - all.begin();
    if (lender < kind) {
      coder = {};
      code_corners_start(coder, kind, {start.step, lender});
      all[kind] = all[lender];
    }
    code_corner_values(coder, topology(), all[kind], channels_of(kind), reader_.places_for(kind), values);
    sections[kind] = coder.finish();
  }
  const Wedges& wedges = all[corner_smoothing];
  if (look.normals.empty()) return sections;

  const std::vector<Vec3> found = found_normals(topology(), wedges, gathered(rest, topology().vertex_order));
  std::vector<Vec3> normals(wedges.count());
  for (std::size_t corner = corners_.size(); corner-- > 0;)
    normals[wedges.ids[corner]] = normalized(to_vec(look.normals[corners_[corner]]), {});
  if (std::ranges::equal(found, normals, stands_for)) return sections;
  coder = {};
  code_normals(coder, topology(), wedges, found, reader_.maps(), normals);
  sections[corner_normals] = coder.finish();
  return sections;
}

}  // namespace aspen
