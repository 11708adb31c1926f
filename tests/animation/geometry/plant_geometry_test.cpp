#include "animation/geometry/plant_geometry.h"

#include <gtest/gtest.h>

#include <random>

#include "animation/geometry/canopy.h"

namespace aspen {
namespace {

const Header header{.low = {-2, -2, 0}, .high = {2, 2, 4}};

/// A straight, upright shoot of one metre.
Plant shoot(double base_radius, double tip_radius) {
  return {{Branch{.degrees = {1},
                  .points = {{0, 0, 0}, {0, 0, 1}},
                  .tracks = {0, 1},
                  .radii = {{0, base_radius}, {1, tip_radius}}}},
          2};
}

Plant random_plant(std::mt19937& random) {
  const auto share = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  Plant plant;
  for (int i = 0; i < 30; ++i) {
    Branch branch{.parent = i == 0 ? -1 : static_cast<int>(random() % i), .radii = {{0, 0.02}, {1, 0.003}}};
    branch.points = {Vec3{}};
    branch.tracks = {i == 0 ? plant.track_count++ : no_track};
    if (i > 0) {
      const Branch& parent = plant.branches[branch.parent];
      branch.attachment = share() * parent.degrees.size();
      branch.points[0] = point_at(parent, branch.attachment);
    }
    for (auto pieces = 1 + random() % 3; pieces > 0; --pieces) {
      branch.degrees.push_back(1 + random() % 3);
      for (int point = 0; point < branch.degrees.back(); ++point) {
        branch.points.push_back(branch.points.back() + 0.2 * Vec3{share() - 0.5, share() - 0.5, share()});
        branch.tracks.push_back(plant.track_count++);
      }
    }
    plant.branches.push_back(branch);
  }
  return plant;
}

struct Built {
  explicit Built(const Plant& plant, const Header& of = header)
      : controls(plant), geometry(geometry_of(of, plant, controls)) {}

  ControlPoints controls;
  PlantGeometry geometry;
};

TEST(Anchors, StayOnTheirCurvesInAnyPose) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 10; ++trial) {
    const Plant rest = random_plant(random);
    std::vector<Point> pose = rest_pose(rest);
    for (Point& point : pose) point.x += static_cast<float>(random() % 100) / 200;
    Plant moved = rest;
    apply_pose(moved, pose);
    const ControlPoints controls(rest);
    std::vector<Point> points;
    controls.pose(pose, points);
    for (std::uint32_t i = 0; i < rest.branches.size(); ++i) {
      const Course course = trace(rest.branches[i], i, controls.first_point(i));
      for (const Station& station : course.stations) {
        const Anchor anchor = anchor_at(course, station.parameter, station.across);
        ASSERT_LT(distance(ControlPoints::position_among(points, anchor),
                           point_at(moved.branches[i], station.parameter)),
                  1e-5);
        ASSERT_NEAR(length(cross(to_vec(anchor.along), to_vec(anchor.across))), 1, 1e-5);
      }
    }
  }
}

TEST(Bark, TapersAsTheRadiusProfileDoes) {
  const Built limb(shoot(0.1, 0.05));
  ASSERT_FALSE(limb.geometry.limbs[0].empty());
  EXPECT_FLOAT_EQ(limb.geometry.limbs[0][0][0].size, 0.1F);
  EXPECT_FLOAT_EQ(limb.geometry.limbs[0][0][1].size, 0.05F);
}

TEST(Leaves, StandOnlyOnTwigsAndAsDenselyAsTheSpeciesSays) {
  const double twig = header.species.twig_radius;
  const Built half_twig(shoot(1.5 * twig, 0.5 * twig));
  EXPECT_NEAR(half_twig.geometry.leaves.size(), header.species.leaves_per_metre / 2, 1);
  for (const Anchor& leaf : half_twig.geometry.leaves)
    EXPECT_GE(half_twig.controls.position(leaf).z, 0.5 - 1e-6);
}

TEST(Leaves, AreBoundedWhateverAFileClaims) {
  Header greedy = header;
  greedy.species.leaves_per_metre = 1e30F;
  EXPECT_LE(Built(shoot(0.001, 0.001), greedy).geometry.leaves.size(), PlantGeometry::most_leaves);
}

TEST(Canopy, ShadesWhatLiesUnderLeaves) {
  Canopy canopy(header);
  for (int x = -20; x <= 20; ++x) {
    for (int y = -20; y <= 20; ++y) canopy.add_leaf({0.1 * x, 0.1 * y, 2}, 0.1);
  }
  canopy.light();
  EXPECT_NEAR(canopy.openness({0, 0, 3}), 1, 1e-5);
  EXPECT_LT(canopy.openness({0, 0, 1.4}), 0.5);
}

}  // namespace
}  // namespace aspen
