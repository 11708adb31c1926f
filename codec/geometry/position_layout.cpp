#include "codec/geometry/position_layout.h"

#include "codec/geometry/rotation_code.h"
#include "codec/geometry/vertex_values.h"

namespace aspen {
namespace {

Steps steps_of(Vec3 steps) {
  const auto [x, y, z] = nearest_lattice_point(steps);
  return {x, y, z};
}

Vec3 first_three(const std::int32_t* numbers) {
  return to_vec(LatticePoint{numbers[0], numbers[1], numbers[2]});
}

double scale_of(const PieceCode& code, double unit) { return std::max(1 + code.numbers[0] * unit, unit); }

}  // namespace

Ball ball_around(std::span<const Vec3> points) {
  Ball ball;
  for (const Vec3 point : points) ball.centre += point;
  if (!points.empty()) ball.centre = ball.centre / static_cast<double>(points.size());
  for (const Vec3 point : points) ball.radius = std::max(ball.radius, distance(point, ball.centre));
  return ball;
}

Affine map_of(const PieceCode& code, const Ball& twin, double step) {
  const double unit = unit_of(twin, step);
  const auto vector = [&](std::size_t first) { return first_three(&code.numbers[first]) * unit; };
  Affine map;
  if (code.kind == PieceCode::sheared) {
    map = {vector(0), vector(3), vector(6), {}};
  } else if (code.kind != PieceCode::shifted) {
    const double scale = scale_of(code, unit);
    map = Affine::of({}, RotationCode{code.largest, vector(1) / (2 * scale)}.rotation(),
                     Vec3{1, 1, 1} * scale) *
          (code.kind == PieceCode::mirrored ? -1 : 1);
  }
  map.translation = to_vec(code.centre) * step - map.vector(twin.centre);
  return map;
}

PositionCoder::PositionCoder(ArithmeticCoder& coder, const Topology& topology, float step, Mirror plane)
    : vertices(topology.vertex_count),
      coder_(coder),
      topology_(topology),
      step_(coder.real(step)),
      steps_(topology.vertex_count),
      own_(coder, 3),
      centres_(coder),
      scales_(coder),
      corrections_(coder) {
  mirror.axis = coder.plain(2, plane.axis);
  if (mirror.axis == EchoTable::no_mirror) return;
  mirror.distance = coder.real(plane.distance);
  own_.echoes.emplace(topology.vertices.size(), mirror.axis);
}

double PositionCoder::step_at(std::uint32_t fineness) const {
  return step_ / quarter_octaves(static_cast<int>(fineness));
}

std::span<const Vec3> PositionCoder::twin_of(std::size_t piece) const {
  const std::uint32_t first = topology_.pieces[piece].vertex;
  return std::span(vertices).subspan(first - topology_.lag_of(piece).vertex,
                                     topology_.end_of(piece).vertex - first);
}

void PositionCoder::code_own(std::size_t piece, double step, std::span<const Vec3> given) {
  const std::uint32_t first = topology_.pieces[piece].vertex, end = topology_.end_of(piece).vertex;
  if (first > 0) own_.restart(steps_of(vertices[first - 1] / step));
  for (std::size_t i = 0; i < given.size(); ++i) steps_[first + i] = steps_of(given[i] / step);
  code_vertices_of(own_, topology_, piece, false, steps_);
  for (std::uint32_t vertex = first; vertex < end; ++vertex)
    vertices[vertex] = first_three(steps_[vertex].data()) * step;
}

void PositionCoder::code_map(PieceCode& code, const Ball& twin, double step) {
  const std::array guesses{steps_of(last_centres_[0] / step), steps_of(last_centres_[1] / step),
                           steps_of((2 * last_centres_[0] - last_centres_[1]) / step)};
  Guesses<Steps> misses;
  for (unsigned i = 0; i < guesses.size(); ++i)
    misses.set(from_successor + i, {code.centre[0] - guesses[i][0], code.centre[1] - guesses[i][1],
                                    code.centre[2] - guesses[i][2]});
  const unsigned choice = centres_.code(misses, 3);
  for (int axis = 0; axis < 3; ++axis)
    code.centre[axis] =
        clamp_steps(std::int64_t{guesses[choice - from_successor][axis]} + misses.values[choice][axis]);
  if (code.kind == PieceCode::shifted) return;

  const double unit = unit_of(twin, step);
  const auto size = [](double expected) {
    return std::uint64_t{ArithmeticCoder::size_unit} * nearest_step(expected);
  };
  if (code.kind == PieceCode::sheared) {
    for (std::int32_t& number : code.numbers)
      number = coder_.signed_number(columns_, number, size(0.5 / unit));
    return;
  }
  misses = {};
  misses.set(from_last, {code.numbers[0]});
  code.numbers[0] = misses.values[scales_.code(misses, 1)][0];
  code.largest = 3 - coder_.number(largest_, 3 - code.largest) % 4;
  for (std::int32_t& number : std::span(code.numbers).subspan(1, 3))
    number = coder_.signed_number(ratios_, number, size(scale_of(code, unit) / unit));
}

bool PositionCoder::code_piece(std::size_t piece, PieceCode code, std::span<const Vec3> given,
                               double tolerance) {
  const std::uint32_t first = topology_.pieces[piece].vertex;
  if (topology_.pieces[piece].twin != Topology::none) {
    const std::uint32_t kind = coder_.number(kinds_[last_kind_ == PieceCode::own ? 0 : 1], code.kind);
    if (kind > PieceCode::sheared) return false;
    last_kind_ = code.kind = static_cast<PieceCode::Kind>(kind);
  }
  const unsigned family = code.kind == PieceCode::own ? 0 : 1;
  std::uint32_t& fineness = last_finenesses_[family];
  fineness += coder_.signed_number(finenesses_[family], static_cast<std::int32_t>(code.fineness - fineness));
  if (fineness > PieceCode::finest || !(step_ > 0 && step_ < 1e13) || !std::isfinite(mirror.distance))
    return false;
  const double step = step_at(fineness);
  if (code.kind == PieceCode::own) {
    code_own(piece, step, given);
    maps.emplace_back();
  } else {
    const std::span twin = twin_of(piece);
    const Ball ball = ball_around(twin);
    code_map(code, ball, step);
    const Affine& map = maps.emplace_back(map_of(code, ball, step));
    const bool is_corrected = coder_.bit(is_corrected_, code.is_corrected);
    for (std::size_t i = 0; i < twin.size(); ++i) {
      Vec3& vertex = vertices[first + i] = map.point(twin[i]);
      // Copies of copies could otherwise grow without end.
      if (!(dot(vertex, vertex) < 1e40)) return false;
      if (!is_corrected) continue;
      Guesses<Steps> miss;
      miss.set(from_twin, given.empty() || distance(given[i], vertex) <= tolerance
                              ? Steps{}
                              : steps_of((given[i] - vertex) / step));
      vertex += first_three(miss.values[corrections_.code(miss, 3)].data()) * step;
    }
  }
  last_centres_ = {
      ball_around(std::span(vertices).subspan(first, topology_.end_of(piece).vertex - first)).centre,
      last_centres_[0]};
  return !coder_.overrun();
}

}  // namespace aspen
