#include "codec/curve_fit.h"

#include <limits>
#include <optional>

namespace aspen {
namespace {

constexpr std::size_t most_points_in_piece = 48;
/// Between two points a curve may leave their chord by this share of its length, as an arc of 35° does.
constexpr double bulge = 0.08;
/// Roughly what the end of a piece costs, with its degree.
constexpr double piece_bits = 14;

struct Piece {
  int degree = 1;
  std::array<Vec3, 4> points;

  [[nodiscard]] Vec3 at(double t) const {
    const std::array<double, 4> weights = bernstein(degree, t);
    return points[0] * weights[0] + points[1] * weights[1] + points[2] * weights[2] + points[3] * weights[3];
  }

  /// Slides from `t` toward the closest point, staying at or after `earliest`.
  [[nodiscard]] double closest(Vec3 point, double t, double earliest, int rounds) const {
    constexpr double nudge = 1e-5;
    for (int round = 0; round < rounds; ++round) {
      const Vec3 here = at(t);
      const Vec3 tangent = (at(t + nudge) - here) / nudge;
      const double speed_squared = dot(tangent, tangent);
      t = std::clamp(speed_squared > 0 ? t + dot(point - here, tangent) / speed_squared : t, earliest, 1.0);
    }
    return t;
  }
};

/// The best way found to reach a point of the polyline.
struct Arrival {
  double bits = std::numeric_limits<double>::infinity();
  std::size_t from = 0;
  int degree = 1;
  std::array<LatticePoint, 2> offsets{};
  std::vector<double> passes;  ///< Where the piece passes each point between its ends.
};

class CurveFitter {
 public:
  CurveFitter(std::span<const Vec3> polyline, const Frame& frame, std::uint32_t length,
              const CurveLimits& limits)
      : polyline_(polyline), frame_(frame), limits_(limits) {
    for (std::size_t i = 0; i < polyline.size(); ++i) {
      lattice_.push_back(nearest_lattice_point(frame.to_local(polyline[i] - polyline[0]) / limits.step));
      arcs_.push_back(i == 0 ? 0
                             : arcs_.back() + distance(polyline[i - 1], polyline[i]) + 1e-6 * limits.step);
    }
    lattice_.back() = {0, 0, static_cast<std::int32_t>(length)};
  }

  [[nodiscard]] CurveFit fit() const {
    std::vector<Arrival> arrivals(polyline_.size());
    arrivals[0].bits = 0;
    for (std::size_t from = 0; from + 1 < polyline_.size(); ++from) {
      const std::size_t last =
          std::min(polyline_.size() - 1, from + (limits_.keeps_points ? 1 : most_points_in_piece));
      for (std::size_t to = from + 1, misses = 0; to <= last && misses < 3; ++to) {
        std::optional<Arrival> piece;
        for (int degree = lowest_degree(from, to); degree <= 3 && !piece; ++degree)
          piece = try_piece(from, to, degree);
        misses = piece ? 0 : misses + 1;
        if (piece && (piece->bits += arrivals[from].bits) < arrivals[to].bits) arrivals[to] = *piece;
      }
    }
    CurveFit curve{.parameters = {0}, .bits = arrivals.back().bits};
    std::vector<std::size_t> ends;
    for (std::size_t to = polyline_.size() - 1; to > 0; to = arrivals[to].from) ends.push_back(to);
    for (auto to = ends.rbegin(); to != ends.rend(); ++to) {
      const Arrival& arrival = arrivals[*to];
      for (const double t : arrival.passes)
        curve.parameters.push_back(static_cast<double>(curve.degrees.size()) + t);
      curve.degrees.push_back(arrival.degree);
      curve.parameters.push_back(static_cast<double>(curve.degrees.size()));
      curve.points.insert(curve.points.end(), arrival.offsets.begin(),
                          arrival.offsets.begin() + arrival.degree - 1);
      if (*to + 1 < polyline_.size()) curve.points.push_back(lattice_[*to]);
    }
    return curve;
  }

 private:
  [[nodiscard]] double share(std::size_t from, std::size_t to, double arc) const {
    return (arc - arcs_[from]) / (arcs_[to] - arcs_[from]);
  }

  [[nodiscard]] Vec3 knot(std::size_t i) const {
    return polyline_[0] + frame_.to_world(to_vec(lattice_[i]) * limits_.step);
  }

  /// A long piece needs inner control points even where it is straight, or it could not bend in the wind.
  [[nodiscard]] int lowest_degree(std::size_t from, std::size_t to) const {
    const double size = (arcs_[to] - arcs_[from]) / limits_.extent;
    return limits_.keeps_points || size < 1.0 / 25 ? 1 : size < 1.0 / 8 ? 2 : 3;
  }

  /// The inner control points' offsets from the chord, by least squares.
  [[nodiscard]] std::array<Vec3, 2> fit_offsets(std::size_t from, std::size_t to, int degree) const {
    const Vec3 start = knot(from);
    const Vec3 end = knot(to);
    double aa = 1e-3;
    double ab = 0;
    double bb = 1e-3;
    std::array<Vec3, 2> pulls;
    const auto add = [&](Vec3 point, double arc, double weight) {
      const double t = share(from, to, arc);
      const std::array<double, 4> basis = bernstein(degree, t);
      const double b = degree == 3 ? basis[2] : 0;
      aa += weight * basis[1] * basis[1];
      ab += weight * basis[1] * b;
      bb += weight * b * b;
      pulls[0] += (point - lerp(start, end, t)) * (weight * basis[1]);
      pulls[1] += (point - lerp(start, end, t)) * (weight * b);
    };
    for (std::size_t i = from + 1; i <= to; ++i) {
      add(polyline_[i], arcs_[i], 1);
      add(lerp(polyline_[i - 1], polyline_[i], 0.5), (arcs_[i - 1] + arcs_[i]) / 2, 0.05);
    }
    const double determinant = aa * bb - ab * ab;
    return {(pulls[0] * bb - pulls[1] * ab) / determinant, (pulls[1] * aa - pulls[0] * ab) / determinant};
  }

  bool follows(const Piece& piece, std::size_t from, std::size_t to, std::vector<double>& parameters) const {
    double t = 0;
    const auto passes = [&](Vec3 point, double arc, double allowed) {
      t = piece.closest(point, std::max(t, share(from, to, arc)), t, piece.degree == 1 ? 1 : 2);
      return distance(piece.at(t), point) <= allowed;
    };
    const double tolerance = 0.999 * limits_.tolerance;
    for (std::size_t i = from + 1; i <= to; ++i) {
      const double slack = bulge * (arcs_[i] - arcs_[i - 1]);
      if (!passes(lerp(polyline_[i - 1], polyline_[i], 0.5), (arcs_[i - 1] + arcs_[i]) / 2,
                  tolerance + slack))
        return false;
      if (i == to) break;
      if (!passes(polyline_[i], arcs_[i], tolerance)) return false;
      parameters.push_back(t);
    }
    return true;
  }

  [[nodiscard]] std::optional<Arrival> try_piece(std::size_t from, std::size_t to, int degree) const {
    Arrival arrival{piece_bits, from, degree};
    // The lattice alone keeps neighbouring points within the tolerance.
    if (to == from + 1) return arrival;
    Piece piece{degree, {knot(from)}};
    const Vec3 end = piece.points[degree] = knot(to);
    if (degree > 1) {
      const Frame frame = piece_frame(piece.points[0], end, frame_);
      const std::array<Vec3, 2> offsets = fit_offsets(from, to, degree);
      for (int i = 1; i < degree; ++i) {
        const Vec3 steps = frame.to_local(offsets[i - 1]) / limits_.step;
        LatticePoint& offset = arrival.offsets[i - 1];
        offset = nearest_lattice_point(
            {steps.x / inner_steps.x, steps.y / inner_steps.y, steps.z / inner_steps.z});
        piece.points[i] = inner_point(piece.points[0], end, i, degree, frame, offset, limits_.step);
        for (const std::int32_t value : offset) arrival.bits += 1.5 + 1.5 * std::log2(1.0 + std::abs(value));
      }
    }
    if (!follows(piece, from, to, arrival.passes)) return std::nullopt;
    return arrival;
  }

  std::span<const Vec3> polyline_;
  Frame frame_;
  CurveLimits limits_;
  std::vector<LatticePoint> lattice_;
  std::vector<double> arcs_;
};

}  // namespace

CurveFit fit_curve(std::span<const Vec3> polyline, const Frame& frame, std::uint32_t length,
                   const CurveLimits& limits) {
  return CurveFitter(polyline, frame, length, limits).fit();
}

double closest_parameter(const Branch& branch, Vec3 point, double guess) {
  double best = guess;
  double least = distance(point_at(branch, guess), point);
  std::size_t first = 0;
  for (std::size_t index = 0; index < branch.degrees.size(); first += branch.degrees[index++]) {
    if (std::abs(static_cast<double>(index) + 0.5 - guess) > 1.5) continue;
    Piece piece{branch.degrees[index]};
    std::copy_n(&branch.points[first], piece.degree + 1, piece.points.begin());
    for (const double start : {std::clamp(guess - static_cast<double>(index), 0.0, 1.0), 0.1, 0.5, 0.9}) {
      const double t = piece.closest(point, start, 0, piece.degree == 1 ? 1 : 5);
      const double gap = distance(piece.at(t), point);
      if (gap >= least) continue;
      least = gap;
      best = static_cast<double>(index) + t;
    }
  }
  return best;
}

}  // namespace aspen
