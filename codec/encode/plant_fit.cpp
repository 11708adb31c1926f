#include "codec/encode/plant_fit.h"

#include <limits>
#include <numbers>

#include "codec/encode/curve_fit.h"
#include "codec/encode/parallel.h"
#include "codec/encode/radius_fit.h"

namespace aspen {
namespace {

/// In places on the parent, to either side.
constexpr std::uint64_t farthest_joint = 4;
constexpr std::size_t knot_choices = 4;

/// Sets the rotation that puts the tip of an instance of its length nearest to `chord`, which is in steps.
void turn(Instance& instance, Vec3 chord, const Frame& parent) {
  constexpr double pi = std::numbers::pi;
  const Vec3 local = parent.to_local(chord);
  instance.ring = nearest_step(std::atan2(std::hypot(local.x, local.y), local.z) / pi *
                               (ring_count(instance.length) - 1));
  const std::uint32_t count = azimuth_count(instance.length, instance.ring);
  instance.azimuth = (nearest_step(std::atan2(local.y, local.x) / (2 * pi) * count) + count) % count;
}

class PlantFitter {
 public:
  PlantFitter(const Skeleton& skeleton, const Header& header, Point base, double tolerance)
      : skeleton_(skeleton), header_(header), base_(to_vec(base)), fitted_(skeleton.axes.size()) {
    limits_ = {tolerance, lattice_step(tolerance), header.keeps_points,
               std::max(distance(to_vec(header.low), to_vec(header.high)), tolerance)};
  }

  std::vector<FittedBranch> fit(unsigned threads) {
    std::vector<std::size_t> depths(fitted_.size());
    std::vector<std::vector<std::size_t>> generations;
    for (std::size_t i = 0; i < depths.size(); ++i) {
      depths[i] = i == 0 ? 0 : depths[skeleton_.axes[i].parent] + 1;
      generations.resize(std::max(generations.size(), depths[i] + 1));
      generations[depths[i]].push_back(i);
    }
    for (const std::vector<std::size_t>& axes : generations) {
      parallel_for(axes.size(), threads,
                   [&](std::size_t i) { fitted_[axes[i]] = fit_axis(skeleton_.axes[axes[i]]); });
    }
    return std::move(fitted_);
  }

 private:
  /// The places on the parent, counted from its start, that are worth trying for the axis.
  [[nodiscard]] std::vector<std::uint64_t> places(const Axis& axis) const {
    if (axis.parent < 0) return {0};
    const std::vector<Vec3>& points = skeleton_.axes[axis.parent].points;
    const FittedBranch& parent = fitted_[axis.parent];
    const auto before = static_cast<std::size_t>(axis.attachment);
    const std::size_t after = std::min(before + 1, points.size() - 1);
    const double share = axis.attachment - static_cast<double>(before);
    double parameter = std::lerp(parent.samples[before].parameter, parent.samples[after].parameter, share);
    if (!header_.keeps_points) {
      const Vec3 wanted = lerp(points[before], points[after], share) - header_.origin;
      parameter = closest_parameter(parent.branch, wanted, parameter);
    }
    const std::uint64_t per_piece = divisions(parent.code.instance);
    const auto nearest = static_cast<std::uint64_t>(std::llround(parameter * static_cast<double>(per_piece)));
    std::vector<std::uint64_t> found{nearest};
    if (header_.keeps_points) return found;
    // A measured branch starts on its parent's bark, and where it meets the pith is a guess. A joint that
    // lies in line with the branch saves a corner.
    const auto point = [&](std::uint64_t place) {
      return point_at(parent.branch, static_cast<double>(place) / static_cast<double>(per_piece));
    };
    const double slack =
        3.5 * limits_.step + std::min(distance(point(nearest), axis.points[0] - header_.origin),
                                      2 * parent.samples[before].radius);
    for (std::uint64_t away = 1; away <= farthest_joint; ++away) {
      for (const std::uint64_t place : {nearest - away, nearest + away}) {
        if (place <= per_piece * parent.branch.degrees.size() &&
            distance(point(place), point(nearest)) <= slack)
          found.push_back(place);
      }
    }
    return found;
  }

  [[nodiscard]] Vec3 start_of(const Instance& instance) const {
    if (instance.parent < 0) return base_;
    const FittedBranch& parent = fitted_[instance.parent];
    return point_at(parent.branch, attachment(instance, parent.code.instance));
  }

  [[nodiscard]] Frame parent_frame(const Axis& axis) const {
    return axis.parent < 0 ? ground_frame(header_.up) : fitted_[axis.parent].frame;
  }

  /// The instance that starts at `place` and has its tip nearest to `tip`.
  [[nodiscard]] Instance make_instance(const Axis& axis, std::uint64_t place, Vec3 tip) const {
    Instance instance{axis.parent};
    if (axis.parent >= 0) {
      instance.piece = place / divisions(fitted_[axis.parent].code.instance);
      instance.fraction = place % divisions(fitted_[axis.parent].code.instance);
    }
    aim_instance(instance, (tip - start_of(instance)) / limits_.step, parent_frame(axis),
                 limits_.tolerance / limits_.step);
    return instance;
  }

  /// Returns the cost in bits.
  double fit_instance(const Axis& axis, std::size_t choices, FittedBranch& fitted) const {
    Instance& instance = fitted.code.instance;
    std::vector<Vec3> polyline{start_of(instance)};
    for (const Vec3 point : std::span(axis.points).subspan(axis.parent < 0 ? 1 : 0))
      polyline.push_back(point - header_.origin);
    fitted.frame = instance_frame(instance, parent_frame(axis), header_.up);
    CurveLimits limits = limits_;
    limits.choices = choices;
    CurveFit curve = fit_curve(polyline, fitted.frame, instance.length, limits);
    instance.degrees = std::move(curve.degrees);
    fitted.code.details.points = std::move(curve.points);
    fitted.branch = place_branch(fitted.code, polyline[0], fitted.frame, limits_.step);

    for (std::size_t i = 0; i < axis.points.size(); ++i) {
      const std::size_t at = polyline.size() - axis.points.size() + i;
      const double passes = curve.parameters[at];
      const double closest =
          header_.keeps_points ? passes : closest_parameter(fitted.branch, polyline[at], passes);
      // Where a branch doubles back the closest places are out of order, and a radius would land elsewhere.
      const bool is_in_order = closest >= (i == 0 ? 0 : fitted.passes.back()) &&
                               (at + 1 == polyline.size() || closest <= curve.parameters[at + 1]);
      fitted.passes.push_back(is_in_order ? closest : passes);
      fitted.samples.push_back({fitted.passes.back(), axis.radii[i]});
    }
    separate(fitted.samples, instance.degrees.size());
    RadiusFit radii = fit_radii(fitted.samples, instance.degrees.size());
    instance.radius = radii.first_level;
    fitted.code.details.fineness = radii.fineness;
    fitted.code.details.radii = std::move(radii.knots);
    return curve.bits + radii.bits;
  }

  /// Chooses the joint, then the tip, and then the curve between, each for the fewest bits.
  [[nodiscard]] FittedBranch fit_axis(const Axis& axis) const {
    FittedBranch best;
    double fewest_bits = std::numeric_limits<double>::infinity();
    const auto improves = [&](const Instance& instance, std::size_t choices, double least_saving) {
      FittedBranch fitted{{instance}};
      const double bits = fit_instance(axis, choices, fitted);
      if (bits >= fewest_bits - least_saving) return false;
      fewest_bits = bits;
      best = std::move(fitted);
      return true;
    };
    const Vec3 tip = axis.points.back() - header_.origin;
    std::uint64_t joint = 0;
    // The nearest place comes first, and gives way only for a real saving.
    for (const std::uint64_t place : places(axis))
      joint = improves(make_instance(axis, place, tip), 1, 1.5) ? place : joint;
    if (header_.keeps_points) return best;

    const Frame frame = best.frame;
    std::vector<Vec3> tried{best.branch.points.back()};
    for (unsigned corner = 0; corner < 8; ++corner) {
      const Vec3 nudge{(corner & 1) - 0.5, (corner >> 1 & 1) - 0.5, (corner >> 2 & 1) - 0.5};
      const Instance instance = make_instance(axis, joint, tip + frame.to_world(nudge * limits_.step));
      const Vec3 end = start_of(instance) + instance_frame(instance, parent_frame(axis), header_.up).z *
                                                (instance.length * limits_.step);
      const auto is_same = [&](Vec3 other) { return distance(other, end) < 1e-3 * limits_.step; };
      if (distance(end, tip) > 0.999 * limits_.tolerance || std::ranges::any_of(tried, is_same)) continue;
      tried.push_back(end);
      improves(instance, 1, 0);
    }
    improves(best.code.instance, knot_choices, 0);
    return best;
  }

  const Skeleton& skeleton_;
  const Header& header_;
  Vec3 base_;
  CurveLimits limits_;
  std::vector<FittedBranch> fitted_;
};

}  // namespace

void aim_instance(Instance& instance, Vec3 chord, const Frame& parent, double reach) {
  instance.length = nearest_step(length(chord));
  turn(instance, chord, parent);
  // Tips lie on spheres, a step apart on each. Outside a small sphere the gaps between them widen, so a chord
  // that is longer than its sphere may miss them all. The next sphere then has one that is nearer.
  if (distance(instance_frame(instance, parent, Up::z).z * instance.length, chord) <= 0.999 * reach) return;
  ++instance.length;
  turn(instance, chord, parent);
}

std::vector<FittedBranch> fit_plant(const Skeleton& skeleton, const Header& header, Point base,
                                    double tolerance, unsigned threads) {
  return PlantFitter(skeleton, header, base, tolerance).fit(threads);
}

}  // namespace aspen
