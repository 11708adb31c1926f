#include "formats/vrml/sprays.h"

#include <algorithm>
#include <queue>

namespace aspen::vrml {
namespace {

/// Each is drawn by itself, and a browser slows with many more.
constexpr std::size_t most_sprays = 1000;
/// A position, a rotation and their two keys, of which about half are thinned out.
constexpr std::size_t numbers_of_a_spray = 5;

}  // namespace

SprayPose fit_spray(const Spray& spray, const Plant& rest, const Plant& posed) {
  SprayPose pose{posed.branches[spray[0]].points[0]};
  const auto each_point = [&](auto visit) {
    const Vec3 start = rest.branches[spray[0]].points[0];
    for (const std::uint32_t branch : spray) {
      for (std::size_t i = 0; i < rest.branches[branch].points.size(); ++i)
        visit(rest.branches[branch].points[i] - start, posed.branches[branch].points[i] - pose.start);
    }
  };
  Frame moments{{}, {}, {}};
  each_point([&](Vec3 from, Vec3 to) {
    moments = {moments.x + to * from.x, moments.y + to * from.y, moments.z + to * from.z};
  });
  // The iteration of Müller et al. (2016) for a matrix's rotation. It leaves a straight twig untwisted.
  for (int round = 0; round < 16; ++round) {
    const Affine axes = Affine::of({}, pose.turn, {1, 1, 1});
    const Vec3 torque = cross(axes.x, moments.x) + cross(axes.y, moments.y) + cross(axes.z, moments.z);
    const Vec3 half =
        torque /
        (2 * std::abs(dot(axes.x, moments.x) + dot(axes.y, moments.y) + dot(axes.z, moments.z)) + 1e-30);
    const Quaternion turn = pose.turn;
    pose.turn = unit({turn.axis + half * turn.w + cross(half, turn.axis), turn.w - dot(half, turn.axis)});
  }
  each_point(
      [&](Vec3 from, Vec3 to) { pose.error = std::max(pose.error, distance(rotated(from, pose.turn), to)); });
  return pose;
}

Division divide(const Plant& rest, std::span<const Plant> poses, std::span<const std::size_t> vertex_counts,
                double tolerance, std::size_t budget) {
  std::vector<std::vector<std::uint32_t>> borne(rest.branches.size());
  for (std::uint32_t i = 1; i < rest.branches.size(); ++i) borne[rest.branches[i].parent].push_back(i);
  std::priority_queue<std::pair<double, Spray>> worst_first;
  const auto add_spray = [&](std::uint32_t first) {
    Spray spray{first};
    for (std::size_t i = 0; i < spray.size(); ++i)
      spray.insert(spray.end(), borne[spray[i]].begin(), borne[spray[i]].end());
    double error = 0;
    for (const Plant& posed : poses) error = std::max(error, fit_spray(spray, rest, posed).error);
    worst_first.emplace(error, std::move(spray));
  };
  Division division;
  std::size_t spent = 0;
  for (add_spray(0); !worst_first.empty();) {
    auto [error, spray] = worst_first.top();
    worst_first.pop();
    const std::vector<std::uint32_t>& children = borne[spray[0]];
    const std::size_t cost = 3 * vertex_counts[spray[0]] + numbers_of_a_spray * children.size();
    const bool affordable = spent + cost <= budget &&
                            worst_first.size() + division.sprays.size() + children.size() <= most_sprays;
    if (spray[0] != 0 && (error <= tolerance || !affordable)) {
      division.sprays.push_back(std::move(spray));
      continue;
    }
    spent += cost;
    division.bending.push_back(spray[0]);
    for (const std::uint32_t child : children) add_spray(child);
  }
  return division;
}

}  // namespace aspen::vrml
