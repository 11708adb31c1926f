#include "codec/encode/copy_fit.h"

#include "codec/geometry/rotation_code.h"

namespace aspen {
namespace {

Affine transposed(const Affine& m) {
  return {{m.x.x, m.y.x, m.z.x}, {m.x.y, m.y.y, m.z.y}, {m.x.z, m.y.z, m.z.z}, {}};
}
double norm(const Affine& m) { return std::sqrt(dot(m.x, m.x) + dot(m.y, m.y) + dot(m.z, m.z)); }
Affine cofactors(const Affine& m) { return {cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y), {}}; }

/// The sum over points of (to - its mean) times (from - its mean) transposed.
Affine covariance(std::span<const Vec3> from, Vec3 from_mean, std::span<const Vec3> to, Vec3 to_mean) {
  Affine sum = Affine{} * 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    const Vec3 a = from[i] - from_mean, b = to[i] - to_mean;
    sum = sum + Affine{b * a.x, b * a.y, b * a.z, {}};
  }
  return sum;
}

/// The polar factor, by Higham's iteration. A flat card leaves one direction open, which its cofactors fill.
Affine nearest_rotation(Affine m) {
  m = m * (1 / norm(m));
  m = m + cofactors(m);
  for (int i = 0; i < 12; ++i) {
    const Affine other = transposed(inverse(m));
    const double balance = std::sqrt(norm(other) / norm(m));
    const Affine next = (m * balance + other * (1 / balance)) * 0.5;
    if (norm(next - m) < 1e-9) break;
    m = next;
  }
  return m;
}

/// By least squares. Its numbers are not finite where the points do not settle it.
Affine best_map(std::span<const Vec3> twin, std::span<const Vec3> copy, PieceCode::Kind kind) {
  const Vec3 from = ball_around(twin).centre, to = ball_around(copy).centre;
  Affine map;
  if (kind != PieceCode::shifted) {
    const Affine spread = covariance(twin, from, twin, from), both = covariance(twin, from, copy, to);
    const double trace = spread.x.x + spread.y.y + spread.z.z, sign = kind == PieceCode::mirrored ? -1 : 1;
    if (kind == PieceCode::sheared) {
      map = both * inverse(spread + Affine{} * (1e-7 * trace));
    } else {
      map = nearest_rotation(both * sign) * sign;
      const double scale = (dot(map.x, both.x) + dot(map.y, both.y) + dot(map.z, both.z)) / trace;
      map = map * (map.mirrors() == (sign < 0) && scale > 0 ? scale : NAN);
    }
  }
  map.translation = to - map.vector(from);
  return map;
}

std::size_t count_misses(const Affine& map, std::span<const Vec3> twin, std::span<const Vec3> copy,
                         double tolerance, std::size_t most) {
  std::size_t misses = 0;
  for (std::size_t i = 0; i < twin.size() && misses < most; ++i)
    misses += distance(map.point(twin[i]), copy[i]) <= tolerance ? 0 : 1;
  return misses;
}

PieceCode rounded(const Affine& map, PieceCode::Kind kind, const Ball& twin, double step) {
  const double unit = unit_of(twin, step);
  PieceCode code{.kind = kind, .centre = nearest_lattice_point(map.point(twin.centre) / step)};
  const auto put = [&](std::size_t first, Vec3 vector) {
    std::ranges::copy(nearest_lattice_point(vector / unit),
                      code.numbers.begin() + static_cast<std::ptrdiff_t>(first));
  };
  if (kind == PieceCode::sheared) {
    put(0, map.x);
    put(3, map.y);
    put(6, map.z);
  } else if (kind != PieceCode::shifted) {
    code.numbers[0] = nearest_step((length(map.x) - 1) / unit);
    const RotationCode turn =
        RotationCode::of(rotation_of(map * ((kind == PieceCode::mirrored ? -1 : 1) / length(map.x))));
    code.largest = turn.largest;
    put(1, turn.ratios * (2 * std::max(1 + code.numbers[0] * unit, unit)));
  }
  return code;
}

}  // namespace

std::optional<CopyFit> fit_copy(std::span<const Vec3> twin, std::span<const Vec3> copy, double tolerance) {
  // With fewer vertices, a sheared copy takes as many numbers as they do.
  constexpr std::size_t fewest_sheared = 7;
  // Beyond this a twin would have to be coded too finely.
  constexpr double widest_stretch = 8;
  if (twin.empty()) return std::nullopt;
  for (const PieceCode::Kind kind :
       {PieceCode::shifted, PieceCode::turned, PieceCode::mirrored, PieceCode::sheared}) {
    if (kind == PieceCode::sheared && twin.size() < fewest_sheared) break;
    const Affine map = best_map(twin, copy, kind);
    if (stretch(map) <= widest_stretch && count_misses(map, twin, copy, tolerance, 1) == 0)
      return CopyFit{kind, map};
  }
  return std::nullopt;
}

PieceCode code_copy(const PositionCoder& coder, std::size_t piece, std::span<const Vec3> copy,
                    PieceCode::Kind kind, std::uint32_t fineness, double tolerance) {
  constexpr std::uint32_t most_tries = 24;
  constexpr double bits_per_miss = 10;
  const std::span twin = coder.twin_of(piece);
  const Ball ball = ball_around(twin);
  const Affine map = best_map(twin, copy, kind);
  PieceCode best{.fineness = fineness};
  if (!(stretch(map) < 1e6)) return best;
  const double bits_per_try = (kind == PieceCode::shifted ? 3 : kind == PieceCode::sheared ? 12 : 7) / 4.0;
  double fewest_bits = INFINITY;
  for (std::uint32_t more = 0;
       more < most_tries && fineness + more <= PieceCode::finest && more * bits_per_try < fewest_bits;
       ++more) {
    const double step = coder.step_at(fineness + more);
    PieceCode code = rounded(map, kind, ball, step);
    const std::size_t misses = count_misses(map_of(code, ball, step), twin, copy, tolerance, SIZE_MAX);
    code.fineness = fineness + more;
    code.is_corrected = misses > 0;
    const double bits = more * bits_per_try + (misses > 0 ? bits_per_miss * static_cast<double>(misses + 1) +
                                                                0.1 * static_cast<double>(twin.size())
                                                          : 0);
    if (bits >= fewest_bits) continue;
    fewest_bits = bits;
    best = code;
  }
  return best;
}

}  // namespace aspen
