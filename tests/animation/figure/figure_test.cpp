#include "aspen/figure.h"

#include <gmock/gmock.h>

#include <numbers>
#include <random>

#include "animation/figure/crowd.h"
#include "animation/geometry/plant_cover.h"
#include "tests/animation/kit/random_rig.h"
#include "tests/animation/kit/streams.h"
#include "tests/animation/kit/swaying_trees.h"

namespace aspen {
namespace {

struct Shown {
  explicit Shown(std::span<const std::byte> bytes) {
    EXPECT_TRUE(decoder.feed(bytes));
    figure.update();
  }

  /// As a copy that starts there shows it.
  [[nodiscard]] std::vector<Point> at(double seconds, std::uint32_t level = 0,
                                      const std::optional<SceneWind>& wind = {},
                                      const Affine& placement = {}) const {
    Player player(decoder);
    FigurePlayer copy(figure, player);
    copy.set_wind(wind, placement);
    player.seek(seconds);
    return skinned_level(figure.level(level), copy.advance(0, level));
  }

  /// Over the whole loop.
  [[nodiscard]] Vec3 lean(std::uint32_t level = 0, const std::optional<SceneWind>& wind = {},
                          const Affine& placement = {}) const {
    Vec3 sum;
    for (int step = 0; step < 6; ++step)
      sum += mean_shift(figure.level(level).positions, at(step / 2.0, level, wind, placement));
    const Vec3 up = direction(decoder.header()->up);
    return (sum - up * dot(sum, up)) / 6;
  }

  /// A steady wind, so many degrees about the file's up axis from x.
  [[nodiscard]] SceneWind wind(double speed, double degrees = 0) const {
    const double angle = degrees * std::numbers::pi / 180;
    const Vec3 x{1, 0, 0};
    return {
        (x * std::cos(angle) + cross(direction(decoder.header()->up), x) * std::sin(angle)) * speed, 0, {}};
  }

  Decoder decoder;
  Figure figure{decoder};
};

/// The parameter tells whether it is an artist's mesh.
class TreeFigure : public testing::TestWithParam<bool> {
 protected:
  const Shown tree{swaying_tree(GetParam(), {{.speed = 8}})};
};
INSTANTIATE_TEST_SUITE_P(BothKinds, TreeFigure, testing::Bool());

TEST_P(TreeFigure, HasSoundLevelsThatGetCoarserAndSwayAlike) {
  ASSERT_TRUE(tree.figure.is_skinned() && tree.figure.is_tree());
  ASSERT_EQ(tree.figure.parts().size(), 2U);
  EXPECT_EQ(tree.figure.parts()[0].name + tree.figure.parts()[1].name, "barkleaves");
  const Vec3 lean = tree.lean();
  for (std::uint32_t index = 0; index < tree.figure.level_count(); ++index) {
    const FigureLevel& level = tree.figure.level(index);
    EXPECT_EQ(tree.figure.level_for(1500.0 / (1U << index)), index);
    EXPECT_LE(level.indices.size(), tree.figure.level(index - (index > 0 ? 1 : 0)).indices.size());
    ASSERT_EQ(level.part_ends.back(), level.indices.size());
    EXPECT_TRUE(0 < level.part_ends[0] && level.part_ends[0] < level.part_ends[1]);
    EXPECT_LT(*std::ranges::max_element(level.indices), level.positions.size());
    for (std::size_t i = 0; i < level.positions.size(); ++i) {
      ASSERT_NEAR(level.weights[i][0] + level.weights[i][1] + level.weights[i][2] + level.weights[i][3], 1,
                  1e-5);
      ASSERT_LT(std::ranges::max(level.joints[i]), level.joint_count);
    }
    EXPECT_LT(distance(tree.lean(index), lean), 0.5 * length(lean)) << "level " << index;
  }
  EXPECT_LT(tree.figure.level(9).indices.size(), tree.figure.level(0).indices.size() / 2);
  EXPECT_LT(tree.figure.level(9).joint_count, 8U);
}

TEST_P(TreeFigure, InTheWindThatItWasMadeInSwaysAsStored) {
  for (const double seconds : {0.0, 1.3})
    EXPECT_LT(largest_distance(tree.at(seconds), tree.at(seconds, 0, tree.wind(8.001))), tree_tolerance);
  EXPECT_LT(largest_distance(tree.at(1, 0, tree.wind(0)), tree.figure.level(0).positions), 1e-4);
}

TEST_P(TreeFigure, LeansWithTheScenesWindHoweverItIsPlaced) {
  const double stored = length(tree.lean());
  const Vec3 up = direction(tree.decoder.header()->up);
  std::mt19937 random(1);
  for (int trial = 0; trial < 4; ++trial) {
    const SceneWind wind = tree.wind(8, static_cast<double>(random() % 360));
    const double half_turn = static_cast<double>(random() % 314) / 100;
    const Affine placement =
        Affine::of({5, 6, 7}, {up * std::sin(half_turn), std::cos(half_turn)}, {2, 2, 2});
    const Vec3 lean = placement.vector(tree.lean(0, wind, placement)) / 2;
    EXPECT_GT(dot(normalized(lean), normalized(wind.velocity)), 0.9);
    EXPECT_NEAR(length(lean) / stored, 1, 0.25);
  }
}

TEST_P(TreeFigure, ScalesItsSwayMuchAsASimulationOfThatWindGoes) {
  const Shown steady(swaying_tree(GetParam(), {{.speed = 8, .turbulence = 0}}));
  for (const double speed : {4, 14}) {
    const Shown simulated(swaying_tree(GetParam(), {{.speed = speed, .turbulence = 0}}));
    EXPECT_NEAR(length(steady.lean(0, steady.wind(speed))) / length(simulated.lean()), 1, 0.3)
        << speed << " m/s";
  }
}

TEST_P(TreeFigure, KeepsItsBranchesLengthsAndStaysInItsBoundsInAGale) {
  Player player(tree.decoder);
  FigurePlayer copy(tree.figure, player);
  copy.set_wind(tree.wind(30, 120));
  const FigureLevel& level = tree.figure.level(0);
  const std::vector<Point> posed = skinned_level(level, copy.advance(1, 0));
  double before = 0, after = 0;
  for (std::size_t i = 0; i < level.part_ends[0]; i += 3) {
    const auto girth = [&](const std::vector<Point>& points) {
      const auto corner = [&](std::size_t k) { return to_vec(points[level.indices[i + k]]); };
      return distance(corner(0), corner(1)) + distance(corner(1), corner(2)) + distance(corner(2), corner(0));
    };
    before += girth(level.positions);
    after += std::abs(girth(posed) - girth(level.positions));
  }
  EXPECT_GT(length(mean_shift(level.positions, posed)), 2.5 * length(tree.lean()));
  EXPECT_LT(after / before, 0.02);
  const auto [low, high] = copy.bounds();
  Vec3 least = to_vec(posed[0]), most = least;
  for (const Point point : posed) {
    least = low_corner(least, to_vec(point));
    most = high_corner(most, to_vec(point));
  }
  EXPECT_LT(distance(low_corner(least, to_vec(low)), to_vec(low)) +
                distance(high_corner(most, to_vec(high)), to_vec(high)),
            1e-3);
  EXPECT_LT(distance(to_vec(low), to_vec(high)), 1.2 * distance(least, most));
}

TEST_P(TreeFigure, FluttersOnlyItsLeaves) {
  Player player(tree.decoder);
  FigurePlayer copy(tree.figure, player);
  copy.set_flutter(1);
  const FigureLevel& level = tree.figure.level(0);
  const std::vector<Point> calm = tree.at(1), fluttered = skinned_level(level, copy.advance(1, 0));
  std::array<double, 2> moves{};
  for (std::size_t i = 0; i < level.indices.size(); ++i) {
    double& most = moves[i < level.part_ends[0] ? 0 : 1];
    most = std::max(most, distance(to_vec(calm[level.indices[i]]), to_vec(fluttered[level.indices[i]])));
  }
  EXPECT_LT(moves[0], 1e-5);
  EXPECT_TRUE(moves[1] > 0.005 && moves[1] < 0.2) << moves[1];
}

TEST_P(TreeFigure, BlendsTheClipsOnEitherSideOfAWindAndChangesSmoothly) {
  const Shown winds(swaying_tree(GetParam(), {{.speed = 3}, {.speed = 12, .direction = 90, .seed = 5}}));
  const Shown strong(swaying_tree(GetParam(), {{.speed = 12, .direction = 90, .seed = 5}}));
  EXPECT_EQ(winds.decoder.clips()[1].header.wind_direction, 90);
  EXPECT_LT(largest_distance(winds.at(1, 0, winds.wind(12, 90)), strong.at(1)), 3 * tree_tolerance);
  EXPECT_NEAR(length(winds.lean(0, winds.wind(8))) / length(tree.lean()), 1, 0.3);

  Player player(winds.decoder);
  FigurePlayer copy(winds.figure, player);
  player.set_paused(true);
  SceneWind wind = winds.wind(1);
  std::vector<Point> last;
  double largest_step = 0;
  for (int frame = 0; frame < 180; ++frame) {
    wind.advance(1.0 / 60, winds.wind(16, 150).velocity);
    copy.set_wind(wind);
    const std::vector<Point> posed = skinned_level(winds.figure.level(2), copy.advance(1.0 / 60, 2));
    if (frame > 0) largest_step = std::max(largest_step, largest_distance(posed, last));
    last = posed;
  }
  EXPECT_LT(largest_step, 0.03 * largest_distance(last, winds.figure.level(2).positions));
  EXPECT_THAT(copy.wanted_clips(), testing::Each(1));
}

TEST_P(TreeFigure, MakesACrowdWhoseCopiesHaveTheirOwnLevelsAndTimes) {
  BendTables tables(tree.figure);
  Crowd crowd(tables);
  const Vec3 far{1, 0, 0};
  std::vector<JointMatrix> placements;
  for (const double metres : {5, 5, 5, 40, 900})
    placements.push_back(columns_of({.translation = far * metres}));
  placements.push_back({});
  crowd.place(placements);
  crowd.pose(0, tree.wind(8), {}, {{}, far, 1000, 1, false}, 0);
  EXPECT_THAT(crowd.batches()[1].copies, testing::ElementsAre(0, 1, 2));
  EXPECT_THAT(crowd.batches()[3].copies, testing::ElementsAre(3));
  EXPECT_THAT(crowd.batches()[5].copies, testing::ElementsAre(4));
  const FigureLevel& level = tree.figure.level(1);
  const auto pose_of = [&](std::size_t slot) {
    return skinned_level(level, std::span(crowd.batches()[1].matrices).subspan(slot * level.joint_count));
  };
  EXPECT_LT(largest_distance(pose_of(0), tree.at(0, 1)), 1e-4);
  EXPECT_LT(largest_distance(pose_of(1), tree.at(3 * 0.618034, 1)), tree_tolerance);
  EXPECT_GT(largest_distance(pose_of(1), pose_of(2)), 5 * tree_tolerance);
}

TEST(PlantFigure, KeepsItsBarkOnTheCurvesThatThePlayerGives) {
  for (const unsigned seed : {1, 2}) {
    const Shown tree(swaying_tree(false, {{.speed = 10}}, seed));
    const ControlPoints controls(tree.decoder.plant());
    const PlantGeometry geometry = geometry_of(*tree.decoder.header(), tree.decoder.plant(), controls);
    const PlantCover cover = cover_of(*tree.decoder.header(), controls, geometry, 0);
    Player player(tree.decoder);
    FigurePlayer copy(tree.figure, player);
    const std::span matrices = copy.advance(0.7 * seed, 0);
    Plant posed = tree.decoder.plant();
    apply_pose(posed, player.pose());
    double worst = 0;
    for (std::size_t i = 0; i < cover.bark_vertices; ++i) {
      const Anchor& ring = *cover.anchors[i];
      const Vec3 drawn =
          affine_of(matrices[tree.figure.level(0).joints[i][0]]).point(controls.position(ring));
      worst = std::max(worst, distance(drawn, point_at(posed.branches[ring.branch], ring.parameter)));
    }
    EXPECT_LT(worst, 2 * tree_tolerance);
  }
}

TEST(PlantFigure, GrowsTheBranchesThatArriveAndStaysValidUntilItIsUpdated) {
  const Bytes bytes = swaying_tree(false, {{.speed = 8}});
  Shown tree{std::span(bytes).first(700)};
  Player player(tree.decoder);
  FigurePlayer copy(tree.figure, player);
  const std::size_t early = copy.advance(1, 0).size();
  ASSERT_TRUE(tree.decoder.feed(std::span(bytes).subspan(700)));
  EXPECT_EQ(copy.advance(1, 0).size(), early);
  const std::size_t coarse = copy.advance(1, 3).size();
  EXPECT_EQ(coarse, tree.figure.level(3).joint_count);
  ASSERT_TRUE(tree.figure.update());
  EXPECT_FALSE(tree.figure.update());
  const auto smallest = [&](double elapsed) {
    double least = 1;
    for (const JointMatrix& matrix : copy.advance(elapsed, 0))
      least = std::min(least, stretch(affine_of(matrix)));
    return least;
  };
  EXPECT_LT(smallest(0), 0.05);
  EXPECT_THAT(smallest(0.2), testing::AllOf(testing::Gt(0.2), testing::Lt(0.8)));
  EXPECT_GT(smallest(1), 0.95);
}

TEST(MeshFigure, OfARigSkinsToThePlayersPoseAndTakesNoWind) {
  for (unsigned seed = 1; seed < 5; ++seed) {
    const Shown rig(RandomRig(seed, 60, 6, 0).encode({12}, {.motion_tolerance = 0.002}).bytes);
    Decoder const& decoder = rig.decoder;
    ASSERT_EQ(rig.figure.is_skinned(),
              decoder.rig().influence_count <= 4 && decoder.mesh().lines.sizes.empty());
    EXPECT_EQ(rig.figure.level_count(), 1U);
    if (!rig.figure.is_skinned()) continue;
    std::vector<Point> tracks(decoder.header()->track_count), expected;
    Player(decoder).sample(0.2, tracks);
    for (const std::uint32_t track : rig.figure.level(0).tracks) expected.push_back(tracks[track]);
    EXPECT_LT(largest_distance(rig.at(0.2, 0, rig.wind(20, 90)), expected), 1e-4);
    return;
  }
  FAIL() << "no rig was skinned";
}

TEST(MeshFigure, OfBakedMotionHasBuffersAndNoJoints) {
  const Shown cloth(mesh_sample(40, 10).bytes);
  EXPECT_FALSE(cloth.figure.is_skinned());
  EXPECT_EQ(cloth.figure.level(0).indices, surface_of(cloth.decoder.mesh()).triangles);
  EXPECT_TRUE(cloth.figure.level(0).joints.empty());
  EXPECT_EQ(cloth.figure.materials().size(), 1U);
}

TEST(SceneWind, CarriesItsGustsAlongAtItsOwnSpeed) {
  for (const Vec3 velocity : {Vec3{6, 0, -3}, Vec3{-2, 9, 0}}) {
    SceneWind wind{velocity};
    const SceneWind before = wind;
    wind.advance(4, velocity);
    double sum = 0, least = 9, most = 0;
    for (int i = 0; i < 2000; ++i) {
      const Vec3 place = velocity * (0.37 * i) + Vec3{0.9 * i, 0, 0};
      ASSERT_NEAR(wind.gust_at(place + velocity * 4), before.gust_at(place), 1e-9);
      sum += wind.gust_at(place);
      least = std::min(least, wind.gust_at(place));
      most = std::max(most, wind.gust_at(place));
    }
    EXPECT_NEAR(sum / 2000, 1, 0.03);
    EXPECT_TRUE(least > 0 && least < 0.6 && most > 1.4);
  }
}

}  // namespace
}  // namespace aspen
