#include "codec/plant/branch_code.h"

#include <numbers>

namespace aspen {
namespace {

constexpr double pi = std::numbers::pi;

/// The sine of an angle from -π to 3π. Maths libraries differ in their last bit, and every decoder must
/// place branches exactly as the encoder did.
double sine(double angle) {
  if (angle > 1.5 * pi) angle -= 2 * pi;
  if (angle > 0.5 * pi) angle = pi - angle;
  if (angle < -0.5 * pi) angle = -pi - angle;
  // Taylor's series, which is good to 1e-11 here.
  constexpr auto terms = [] {
    std::array<double, 8> all{1};
    for (std::size_t i = 1; i < all.size(); ++i)
      all[i] = -all[i - 1] / static_cast<double>(2 * i * (2 * i + 1));
    return all;
  }();
  const double square = angle * angle;
  const double fourth = square * square;
  const auto pair = [&](std::size_t i) { return terms[i] + terms[i + 1] * square; };
  return angle * (pair(0) + pair(2) * fourth + (pair(4) + pair(6) * fourth) * (fourth * fourth));
}

double cosine(double angle) { return sine(angle + 0.5 * pi); }

double polar_angle(std::uint32_t length, double ring) {
  return length == 0 ? 0 : pi * ring / (ring_count(length) - 1);
}

}  // namespace

std::uint32_t divisions(const Instance& instance) {
  constexpr std::size_t steps_between_places = 3;
  return std::clamp<std::size_t>(
      instance.length / (steps_between_places * std::max<std::size_t>(instance.degrees.size(), 1)), 1, 4096);
}

std::uint32_t ring_count(std::uint32_t length) {
  return static_cast<std::uint32_t>(std::ceil(pi * length)) + 1;
}

std::uint32_t azimuth_count(std::uint32_t length, std::uint32_t ring) {
  const std::uint32_t from_pole = std::min(ring, ring_count(length) - 1 - ring);
  if (from_pole == 0) return 1;
  // The ring's wider edge sets the count.
  const double angle = std::min(polar_angle(length, from_pole + 0.5), 0.5 * pi);
  return static_cast<std::uint32_t>(std::ceil(2 * pi * length * sine(angle)));
}

Frame ground_frame(Up up) { return frame_along(direction(up), direction(up)); }

Frame instance_frame(const Instance& instance, const Frame& parent, Up up) {
  const double polar = polar_angle(instance.length, instance.ring);
  const double azimuth = 2 * pi * instance.azimuth / azimuth_count(instance.length, instance.ring);
  const double across = sine(polar);
  const Vec3 chord = parent.to_world({across * cosine(azimuth), across * sine(azimuth), cosine(polar)});
  return frame_along(normalized(chord), direction(up));
}

Frame piece_frame(Vec3 from, Vec3 to, const Frame& branch) {
  return frame_along(normalized(to - from, branch.z), branch.x);
}

Vec3 inner_point(Vec3 from, Vec3 to, int index, int degree, const Frame& frame, const LatticePoint& offset,
                 double step) {
  return lerp(from, to, static_cast<double>(index) / degree) +
         frame.to_world(to_vec(offset) * (inner_step * step));
}

void move_branch(const BranchCode& code, Vec3 start, const Frame& frame, double step, Branch& branch) {
  const auto& [instance, details] = code;
  branch.points.clear();
  branch.points.reserve(details.points.size() + 2);
  branch.points.push_back(start);
  for (const int degree : instance.degrees) {
    const std::size_t first = branch.points.size() - 1;
    const Vec3 from = branch.points.back();
    const bool is_tip = first + degree > details.points.size();
    const Vec3 end = is_tip ? Vec3{0, 0, 1.0 * instance.length} : to_vec(details.points[first + degree - 1]);
    const Vec3 to = start + frame.to_world(end * step);
    if (degree > 1) {
      const Frame axes = piece_frame(from, to, frame);
      for (int i = 1; i < degree; ++i)
        branch.points.push_back(inner_point(from, to, i, degree, axes, details.points[first + i - 1], step));
    }
    branch.points.push_back(to);
  }
}

Branch place_branch(const BranchCode& code, Vec3 start, const Frame& frame, double step) {
  const auto& [instance, details] = code;
  Branch branch{instance.parent, 0, instance.degrees, {}, instance.tracks};
  move_branch(code, start, frame, step, branch);
  branch.radii.reserve(details.radii.size() + 1);
  branch.radii.push_back({0, level_radius(instance.radius)});
  for (const RadiusLevel& knot : details.radii) {
    branch.radii.push_back(
        {knot.position / static_cast<double>(1U << details.fineness), level_radius(knot.level)});
  }
  return branch;
}

}  // namespace aspen
