#include "codec/plant_fit.h"

#include <limits>
#include <numbers>

#include "codec/curve_fit.h"
#include "codec/parallel.h"
#include "codec/radius_fit.h"

namespace aspen {
namespace {

/// Sets the scale and the rotation that put the instance's tip nearest to `chord`, which is in steps.
void aim(Instance& instance, Vec3 chord, const Frame& parent) {
  constexpr double pi = std::numbers::pi;
  const Vec3 local = parent.to_local(chord);
  instance.length = nearest_step(length(chord));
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
    const double place = parameter * divisions(parent.code.instance);
    const auto nearest = static_cast<std::uint64_t>(std::llround(place));
    const auto other = static_cast<std::uint64_t>(place > static_cast<double>(nearest) ? std::ceil(place)
                                                                                       : std::floor(place));
    if (header_.keeps_points || other == nearest) return {nearest};
    return {nearest, other};
  }

  /// Returns the cost in bits.
  double fit_at(const Axis& axis, std::uint64_t place, FittedBranch& fitted) const {
    Instance& instance = fitted.code.instance;
    const FittedBranch* parent = axis.parent < 0 ? nullptr : &fitted_[axis.parent];
    std::vector<Vec3> polyline{base_};
    double parameter = 0;
    if (parent != nullptr) {
      instance.parent = axis.parent;
      instance.piece = place / divisions(parent->code.instance);
      instance.fraction = place % divisions(parent->code.instance);
      parameter = attachment(instance, parent->code.instance);
      polyline[0] = point_at(parent->branch, parameter);
    }
    for (const Vec3 point : std::span(axis.points).subspan(parent == nullptr ? 1 : 0)) {
      polyline.push_back(point - header_.origin);
    }
    const Frame parent_frame = parent == nullptr ? ground_frame(header_.up) : parent->frame;
    aim(instance, (polyline.back() - polyline[0]) / limits_.step, parent_frame);
    fitted.frame = instance_frame(instance, parent_frame, header_.up);

    CurveFit curve = fit_curve(polyline, fitted.frame, instance.length, limits_);
    instance.degrees = std::move(curve.degrees);
    fitted.code.details.points = std::move(curve.points);
    fitted.branch = place_branch(fitted.code, polyline[0], fitted.frame, limits_.step);

    for (std::size_t i = 0; i < axis.points.size(); ++i) {
      const std::size_t at = polyline.size() - axis.points.size() + i;
      const double passes = curve.parameters[at];
      fitted.passes.push_back(header_.keeps_points ? passes
                                                   : closest_parameter(fitted.branch, polyline[at], passes));
      fitted.samples.push_back({fitted.passes.back(), axis.radii[i]});
    }
    separate(fitted.samples, instance.degrees.size());
    RadiusFit radii = fit_radii(fitted.samples, instance.degrees.size());
    instance.radius = radii.first_level;
    fitted.code.details.fineness = radii.fineness;
    fitted.code.details.radii = std::move(radii.knots);
    return curve.bits + radii.bits;
  }

  [[nodiscard]] FittedBranch fit_axis(const Axis& axis) const {
    FittedBranch best;
    double fewest_bits = std::numeric_limits<double>::infinity();
    for (const std::uint64_t place : places(axis)) {
      FittedBranch fitted;
      const double bits = fit_at(axis, place, fitted);
      // The nearest place comes first, and gives way only for a real saving.
      if (bits > fewest_bits - 2) continue;
      fewest_bits = bits;
      best = std::move(fitted);
    }
    return best;
  }

  const Skeleton& skeleton_;
  const Header& header_;
  Vec3 base_;
  CurveLimits limits_;
  std::vector<FittedBranch> fitted_;
};

}  // namespace

std::vector<FittedBranch> fit_plant(const Skeleton& skeleton, const Header& header, Point base,
                                    double tolerance, unsigned threads) {
  return PlantFitter(skeleton, header, base, tolerance).fit(threads);
}

}  // namespace aspen
