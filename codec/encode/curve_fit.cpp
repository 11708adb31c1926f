#include "codec/encode/curve_fit.h"

#include <limits>
#include <utility>

namespace aspen {
namespace {

constexpr std::size_t most_points_in_piece = 48;
/// Between two points a curve may leave their chord by this share of its length, as an arc of 35° does.
constexpr double bulge = 0.08;
/// In a fit, how much the middle of a chord counts beside a point.
constexpr double midpoint_weight = 0.08;
/// Roughly what a piece and an offset cost at the least.
constexpr double piece_bits = 7;
constexpr double offset_bits = 2.2;
/// Of the tolerance, which leaves room for rounding.
constexpr double margin = 0.999;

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

double number_bits(double value) { return 1.6 * std::log2(1 + std::abs(value)); }

/// A lattice point at which a piece may end, and the best way found to reach it.
struct Knot {
  std::size_t point = 0;  ///< Of the polyline.
  LatticePoint steps{};
  Vec3 position;

  double bits = std::numeric_limits<double>::infinity();
  const Knot* from = nullptr;
  int degree = 1;
  std::array<LatticePoint, 2> offsets{};
};

class CurveFitter {
 public:
  CurveFitter(std::span<const Vec3> polyline, const Frame& frame, std::uint32_t length,
              const CurveLimits& limits)
      : polyline_(polyline), frame_(frame), limits_(limits), knots_(polyline.size()) {
    for (std::size_t i = 0; i < polyline.size(); ++i) {
      arcs_.push_back(i == 0 ? 0
                             : arcs_.back() + distance(polyline[i - 1], polyline[i]) + 1e-6 * limits.step);
      const Vec3 steps = frame.to_local(polyline[i] - polyline[0]) / limits.step;
      const std::vector<LatticePoint> near =
          i == 0 || i + 1 == polyline.size()
              ? std::vector{LatticePoint{0, 0, i == 0 ? 0 : static_cast<std::int32_t>(length)}}
              : lattice_points_near(steps);
      for (const LatticePoint& point : near) {
        knots_[i].push_back({i, point, polyline[0] + frame.to_world(to_vec(point) * limits.step)});
      }
    }
    knots_[0][0].bits = 0;
  }

  CurveFit fit() {
    for (std::size_t from = 0; from + 1 < polyline_.size(); ++from) {
      const std::size_t last =
          std::min(polyline_.size() - 1, from + (limits_.keeps_points ? 1 : most_points_in_piece));
      for (const Knot& start : knots_[from]) {
        for (std::size_t to = from + 1, misses = 0; to <= last && misses < 3; ++to) {
          ++misses;
          for (Knot& end : knots_[to]) misses = join(start, end) ? 0 : misses;
        }
      }
    }
    CurveFit curve{.parameters = {0}, .bits = knots_.back()[0].bits};
    std::vector<const Knot*> ends;
    for (const Knot* end = knots_.back().data(); end->from != nullptr; end = end->from) ends.push_back(end);
    std::reverse(ends.begin(), ends.end());
    for (const Knot* end : ends) {
      follows(*end, piece_frame(end->from->position, end->position, frame_));
      for (const double t : passes_)
        curve.parameters.push_back(static_cast<double>(curve.degrees.size()) + t);
      curve.degrees.push_back(end->degree);
      curve.parameters.push_back(static_cast<double>(curve.degrees.size()));
      curve.points.insert(curve.points.end(), end->offsets.begin(), end->offsets.begin() + end->degree - 1);
      if (end != ends.back()) curve.points.push_back(end->steps);
    }
    return curve;
  }

 private:
  /// Those within the tolerance, nearest first. The nearest always is.
  [[nodiscard]] std::vector<LatticePoint> lattice_points_near(Vec3 steps) const {
    const LatticePoint nearest = nearest_lattice_point(steps);
    const auto gap = [&](const LatticePoint& point) { return distance(to_vec(point), steps); };
    std::vector<LatticePoint> points{nearest};
    for (unsigned corner = 1; corner < 8 && limits_.choices > 1; ++corner) {
      LatticePoint point = nearest;
      for (int axis = 0; axis < 3; ++axis)
        point[axis] += (corner >> axis & 1) == 0 ? 0 : steps[axis] > nearest[axis] ? 1 : -1;
      if (gap(point) * limits_.step <= margin * limits_.tolerance) points.push_back(point);
    }
    std::stable_sort(points.begin(), points.end(),
                     [&](const auto& a, const auto& b) { return gap(a) < gap(b); });
    points.resize(std::min(points.size(), limits_.choices));
    return points;
  }

  /// A long piece needs inner control points even where it is straight, or it could not bend in the wind.
  [[nodiscard]] int lowest_degree(std::size_t from, std::size_t to) const {
    const double size = (arcs_[to] - arcs_[from]) / limits_.extent;
    return limits_.keeps_points || size < 1.0 / 25 ? 1 : size < 1.0 / 8 ? 2 : 3;
  }

  /// How far along a piece's chord a point lies. Inner points stay evenly spaced, so that is its parameter
  /// too.
  static double share(const Knot& end, Vec3 point) {
    const Vec3 chord = end.position - end.from->position;
    return std::clamp(dot(point - end.from->position, chord) / (dot(chord, chord) + 1e-300), 0.0, 1.0);
  }

  /// Sets the inner control points' offsets by least squares.
  void fit_offsets(Knot& end, const Frame& frame) const {
    double aa = 1e-3;
    double ab = 0;
    double bb = 1e-3;
    std::array<Vec3, 2> pulls;
    const auto add = [&](Vec3 point, double weight) {
      const std::array<double, 4> basis = bernstein(end.degree, share(end, point));
      const double b = end.degree == 3 ? basis[2] : 0;
      aa += weight * basis[1] * basis[1];
      ab += weight * basis[1] * b;
      bb += weight * b * b;
      pulls[0] += (point - end.from->position) * (weight * basis[1]);
      pulls[1] += (point - end.from->position) * (weight * b);
    };
    for (std::size_t i = end.from->point + 1; i <= end.point; ++i) {
      if (i < end.point) add(polyline_[i], 1);
      add(lerp(polyline_[i - 1], polyline_[i], 0.5), midpoint_weight);
    }
    const double unit = (aa * bb - ab * ab) * inner_step * limits_.step;
    const std::array offsets{frame.to_local(pulls[0] * bb - pulls[1] * ab) / unit,
                             frame.to_local(pulls[1] * aa - pulls[0] * ab) / unit};
    for (int i = 0; i + 1 < end.degree; ++i)
      end.offsets[i] = nearest_lattice_point({offsets[i].x, offsets[i].y, 0});
  }

  /// Whether the piece that arrives at `end` stays close. Leaves in `passes_` where it passes the points
  /// between.
  bool follows(const Knot& end, const Frame& frame) {
    passes_.clear();
    // The lattice alone keeps neighbouring points within the tolerance.
    if (end.point == end.from->point + 1) return true;
    Piece piece{end.degree, {end.from->position}};
    piece.points[end.degree] = end.position;
    for (int i = 1; i < end.degree; ++i) {
      piece.points[i] =
          inner_point(piece.points[0], end.position, i, end.degree, frame, end.offsets[i - 1], limits_.step);
    }
    double t = 0;
    const auto passes = [&](Vec3 point, double allowed) {
      const double earliest = t;
      t = std::max(t, share(end, point));
      const double gap = distance(piece.at(t), point);
      if (gap <= allowed || gap > 2 * allowed || end.degree == 1) return gap <= allowed;
      t = piece.closest(point, t, earliest, 1);
      return distance(piece.at(t), point) <= allowed;
    };
    const double tolerance = margin * limits_.tolerance;
    for (std::size_t i = end.from->point + 1; i <= end.point; ++i) {
      const double before = t;
      if (!passes(lerp(polyline_[i - 1], polyline_[i], 0.5), tolerance + bulge * (arcs_[i] - arcs_[i - 1])))
        return false;
      if (i == end.point) break;
      t = before;
      if (!passes(polyline_[i], tolerance)) return false;
      passes_.push_back(t);
    }
    return true;
  }

  /// Makes the offsets as small as they may be, and returns their bits.
  double shrink_offsets(Knot& end, const Frame& frame) {
    double bits = 0;
    for (int i = 0; i + 1 < end.degree; ++i) {
      for (std::int32_t& value : std::span(end.offsets[i]).first(2)) {
        for (int tries = 0; tries < 2 && value != 0 && limits_.choices > 1; ++tries) {
          const std::int32_t kept = std::exchange(value, value > 0 ? value - 1 : value + 1);
          if (follows(end, frame)) continue;
          value = kept;
          break;
        }
        bits += offset_bits + number_bits(value);
      }
    }
    return bits;
  }

  /// Takes a piece from `start` as the way to `end` if that is the cheapest so far. Returns false if none
  /// fits.
  bool join(const Knot& start, Knot& end) {
    Knot trial = end;
    trial.from = &start;
    trial.bits = start.bits + piece_bits;
    if (end.point + 1 < polyline_.size()) {
      // The end is partly foretold, and most of all along the branch.
      const Vec3 stride = to_vec(end.steps) - to_vec(start.steps);
      trial.bits += 0.8 * (number_bits(stride.x) + number_bits(stride.y)) + 0.5 * number_bits(stride.z);
    }
    if (trial.bits >= end.bits) return true;
    const Frame frame = piece_frame(start.position, end.position, frame_);
    trial.offsets = {};
    for (trial.degree = lowest_degree(start.point, end.point); trial.degree <= 3; ++trial.degree) {
      if (trial.degree > 1 && end.point > start.point + 1) fit_offsets(trial, frame);
      if (!follows(trial, frame)) continue;
      trial.bits += shrink_offsets(trial, frame);
      if (trial.bits < end.bits) end = trial;
      return true;
    }
    return false;
  }

  std::span<const Vec3> polyline_;
  Frame frame_;
  CurveLimits limits_;
  std::vector<std::vector<Knot>> knots_;  ///< For each point.
  std::vector<double> arcs_;
  std::vector<double> passes_;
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
