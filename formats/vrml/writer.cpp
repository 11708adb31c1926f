#include "formats/vrml/writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <numeric>

#include "animation/encode/decoded_clip.h"
#include "animation/geometry/plant_geometry.h"
#include "aspen/authoring/error.h"
#include "codec/colour.h"
#include "codec/encode/format_length.h"
#include "formats/vrml/scene_writer.h"
#include "formats/vrml/sprays.h"

namespace aspen::vrml {
namespace {

/// About 30 MB of text, and as many moving vertices as a browser rebuilds in each frame without stalling.
constexpr std::size_t most_moving_numbers = 4'000'000, most_numbers_a_frame = 20'000;
/// Beyond so many leaves, fewer and larger ones stand for them.
constexpr std::size_t most_leaves = 40'000;

/// Calls `visit` with the tracks of each key.
template <typename Visit>
void each_key(const Decoder& decoder, std::uint32_t number, Visit visit) {
  const std::unique_ptr<Clip> clip = decoded_clip(decoder, number);
  std::vector<Point> first, frame(clip->info().track_count);
  for (std::uint32_t i = 0; i < clip->info().frame_count; ++i) {
    clip->read_frame(frame);
    if (i == 0) first = frame;
    visit(frame);
  }
  if (clip->info().loop) visit(first);
}

/// A plant's bark and leaves as polygons, branch by branch.
class Skin {
 public:
  Skin(const Header& header, const Plant& plant) : plant_(plant), leaves_(plant.branches.size()) {
    const ControlPoints controls(plant);
    const PlantGeometry geometry = geometry_of(header, plant, controls);
    for (std::uint32_t i = 0; i < plant.branches.size(); ++i) {
      courses_.push_back(plant.branches[i].degrees.empty() ? Course{plant.branches[i]}
                                                           : trace(plant.branches[i], i, 0));
    }
    const std::size_t stride = geometry.leaves.size() / most_leaves + 1;
    for (std::size_t i = 0; i < geometry.leaves.size(); i += stride) {
      Anchor leaf = geometry.leaves[i];
      leaf.first -= controls.first_point(leaf.branch);
      leaf.size *= std::sqrt(static_cast<float>(stride));
      leaves_[leaf.branch].push_back(leaf);
    }
  }

  [[nodiscard]] std::size_t vertex_count(std::uint32_t branch) const {
    return courses_[branch].stations.size() * sides(branch) + 4 * leaves_[branch].size();
  }

  [[nodiscard]] std::vector<Vec3> vertices(std::span<const std::uint32_t> branches,
                                           const Plant& posed) const {
    std::vector<Vec3> points;
    for (const std::uint32_t index : branches) {
      const Branch& branch = posed.branches[index];
      for (const Station& station : courses_[index].stations) {
        const Anchor ring = anchor_at({branch}, station.parameter, station.across);
        const Frame frame = frame_along(to_vec(ring.along), to_vec(ring.across));
        for (std::uint32_t side = 0; side < sides(index); ++side) {
          const double angle = 2 * std::numbers::pi * side / sides(index);
          points.push_back(point_at(branch, station.parameter) +
                           frame.to_world({std::cos(angle), std::sin(angle), 0}) * station.radius);
        }
      }
      for (const Anchor& leaf : leaves_[index]) add_leaf(branch, leaf, points);
    }
    return points;
  }

  /// At rest, with bark as material 0 and leaves as 1.
  [[nodiscard]] Mesh mesh(std::span<const std::uint32_t> branches) const {
    Mesh mesh{vertices(branches, plant_)};
    std::vector<std::uint32_t>& bark = mesh.faces.indices;
    std::vector<std::uint32_t> leaves;
    std::uint32_t next = 0;
    for (const std::uint32_t branch : branches) {
      const std::uint32_t count = sides(branch);
      for (std::size_t ring = 0; ring < courses_[branch].stations.size(); ++ring, next += count) {
        for (std::uint32_t side = 0; side < count && ring > 0; ++side) {
          const std::uint32_t here = next + side, beside = next + (side + 1) % count;
          bark.insert(bark.end(), {here - count, beside - count, beside, here});
        }
      }
      for (std::size_t corner = 0; corner < 4 * leaves_[branch].size(); ++corner) leaves.push_back(next++);
    }
    mesh.appearance.parts = {{.material = 0, .face_count = static_cast<std::uint32_t>(bark.size() / 4)},
                             {.material = 1, .face_count = static_cast<std::uint32_t>(leaves.size() / 4)}};
    bark.insert(bark.end(), leaves.begin(), leaves.end());
    mesh.faces.sizes.assign(mesh.faces.indices.size() / 4, 4);
    return mesh;
  }

 private:
  [[nodiscard]] std::uint32_t sides(std::uint32_t branch) const {
    const double share = radius_at(plant_.branches[branch], 0) / radius_at(plant_.branches[0], 0);
    return share > 0.6 ? 8 : share > 0.2 ? 5 : 3;
  }

  /// A flat diamond that points outward and ahead, and faces roughly up.
  void add_leaf(const Branch& branch, const Anchor& leaf, std::vector<Vec3>& points) const {
    const auto control = [&](std::size_t i) {
      return branch.points[std::min(static_cast<std::size_t>(leaf.first) + i, branch.points.size() - 1)];
    };
    Vec3 stalk = control(3);
    for (std::size_t i = 0; i < leaf.weights.size(); ++i)
      stalk += (control(i) - control(3)) * leaf.weights[i];
    const LeafShape shape = plant_.species.leaf_shape;
    const Vec3 along = to_vec(leaf.along);
    const Vec3 ahead = normalized(to_vec(leaf.across) * (shape == LeafShape::needle ? 0.4 : 1) + along * 0.7);
    const Vec3 aside = normalized(cross(ahead, direction(plant_.up) + along * (2 * leaf.pattern - 1))) *
                       (shape == LeafShape::narrow ? 0.12 : 0.32);
    for (const Vec3 corner : {Vec3{}, ahead * 0.4 + aside, ahead, ahead * 0.4 - aside})
      points.push_back(stalk + corner * leaf.size);
  }

  const Plant& plant_;
  std::vector<Course> courses_;
  std::vector<std::vector<Anchor>> leaves_;  ///< By branch, with `first` counted within it.
};

Material material_of(Colour colour) {
  const auto linear = [&](int i) { return static_cast<float>(srgb_to_linear(colour[i])); };
  return {.base_colour = {linear(0), linear(1), linear(2), 1}, .double_sided = true};
}

Division divide_for(const Decoder& decoder, std::uint32_t clip, const Skin& skin) {
  constexpr std::uint32_t trial_poses = 24;
  const Header& header = header_of(decoder, clip);
  std::vector<Plant> poses;
  std::uint32_t frame = 0;
  each_key(decoder, clip, [&](std::span<const Point> tracks) {
    if (frame++ % (header.frame_count / trial_poses + 1) == 0)
      apply_pose(poses.emplace_back(decoder.plant()), tracks);
  });
  std::vector<std::size_t> vertex_counts;
  for (std::uint32_t i = 0; i < decoder.plant().branches.size(); ++i)
    vertex_counts.push_back(skin.vertex_count(i));
  return divide(decoder.plant(), poses, vertex_counts, header.motion_tolerance,
                std::min(most_numbers_a_frame, most_moving_numbers / header.frame_count));
}

/// The poses to keep, so that `strays(from, to, share, pose)` stays within `slack` for all others.
template <typename Strays>
std::vector<std::uint32_t> thinned(const std::vector<SprayPose>& poses, double slack, Strays strays) {
  constexpr std::uint32_t longest_gap = 32;
  std::vector<std::uint32_t> kept{0};
  for (std::uint32_t to = 2; to < poses.size(); ++to) {
    const std::uint32_t from = kept.back();
    bool fits = to - from <= longest_gap;
    for (std::uint32_t i = from + 1; i < to && fits; ++i)
      fits = strays(poses[from], poses[to], 1.0 * (i - from) / (to - from), poses[i]) <= slack;
    if (!fits) kept.push_back(to - 1);
  }
  if (poses.size() > 1) kept.push_back(poses.size() - 1);
  return kept;
}

/// Its place strays by up to `shift_slack` from `poses`, and its tips by a further `turn_slack`.
void write_spray(SceneWriter& scene, const std::string& name, Mesh mesh, Vec3 start,
                 const std::vector<SprayPose>& poses, double shift_slack, double turn_slack) {
  double reach = 0;
  for (Vec3& vertex : mesh.vertices) reach = std::max(reach, length(vertex -= start));
  scene.write(fmt::format("DEF {} Transform {{ translation {:.7g} {:.7g} {:.7g} children [\n", name, start.x,
                          start.y, start.z));
  scene.write_shapes(mesh, name + "Points");
  scene.write("] }\n");

  using Pose = const SprayPose&;
  std::vector<std::uint32_t> keys =
      thinned(poses, shift_slack, [](Pose from, Pose to, double share, Pose pose) {
        return distance(lerp(from.start, to.start, share), pose.start);
      });
  std::vector<Vec3> places;
  places.reserve(keys.size());
  for (const std::uint32_t key : keys) places.push_back(poses[key].start);
  scene.begin_keys("Position", name + "Shift", keys);
  scene.write(places);
  scene.end_keys(name + "Shift", name + ".set_translation");

  keys = thinned(poses, turn_slack, [reach](Pose from, Pose to, double share, Pose pose) {
    return 2 * reach *
           std::sqrt(std::max(0.0, 1 - std::pow(dot(slerp(from.turn, to.turn, share), pose.turn), 2)));
  });
  scene.begin_keys("Orientation", name + "Turn", keys);
  for (const std::uint32_t key : keys) {
    const Quaternion turn = poses[key].turn;
    const Vec3 axis = normalized(turn.axis);
    scene.write(fmt::format("{:.4f} {:.4f} {:.4f} {:.4f},\n", axis.x, axis.y, axis.z,
                            2 * std::atan2(length(turn.axis), turn.w)));
  }
  scene.end_keys(name + "Turn", name + ".set_rotation");
}

}  // namespace

void write_mesh(const std::filesystem::path& path, const Mesh& mesh, const Decoder& decoder,
                std::uint32_t clip) {
  if (mesh.vertices.empty()) throw Error(path.string() + ": the stream is cut off before any of its shape");
  SceneWriter scene(path, header_of(decoder, clip), mesh.appearance);
  scene.write_shapes(mesh, "Points");
  if (decoder.header()->frame_count > 0) {
    scene.begin_keys("Coordinate", "Motion", scene.every_frame());
    std::vector<Vec3> points;
    each_key(decoder, clip, [&](std::span<const Point> tracks) {
      points.resize(tracks.size());
      std::ranges::transform(tracks, points.begin(), [](Point point) { return to_vec(point); });
      scene.write(points);
    });
    scene.end_keys("Motion", "Points.set_point");
  }
  scene.commit();
}

void write_plant(const std::filesystem::path& path, const Decoder& decoder, Notes& notes,
                 std::uint32_t clip) {
  const Header& header = header_of(decoder, clip);
  const Plant& plant = decoder.plant();
  if (plant.branches.empty()) throw Error(path.string() + ": the stream is cut off before any of its shape");
  const Skin skin(header, plant);
  const Appearance look{
      .materials = {material_of(plant.species.bark_colour), material_of(plant.species.leaf_colour)}};
  SceneWriter scene(path, header, look);
  if (header.frame_count == 0) {
    std::vector<std::uint32_t> all(plant.branches.size());
    std::iota(all.begin(), all.end(), 0);
    scene.write_shapes(skin.mesh(all), "Points");
    return scene.commit();
  }
  const Division division = divide_for(decoder, clip, skin);
  scene.write_shapes(skin.mesh(division.bending), "Points");
  scene.begin_keys("Coordinate", "Motion", scene.every_frame());
  std::vector<std::vector<SprayPose>> poses(division.sprays.size());
  Plant posed = plant;
  double error = 0;
  each_key(decoder, clip, [&](std::span<const Point> tracks) {
    apply_pose(posed, tracks);
    scene.write(skin.vertices(division.bending, posed));
    for (std::size_t i = 0; i < poses.size(); ++i)
      error = std::max(error, poses[i].emplace_back(fit_spray(division.sprays[i], plant, posed)).error);
  });
  scene.end_keys("Motion", "Points.set_point");
  const double shift_slack = header.motion_tolerance, turn_slack = std::max(shift_slack, error / 8);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const Spray& spray = division.sprays[i];
    write_spray(scene, fmt::format("Spray{}", i), skin.mesh(spray), plant.branches[spray[0]].points[0],
                poses[i], shift_slack, turn_slack);
  }
  scene.commit();
  if (poses.empty()) return;
  notes.push_back(fmt::format(
      "{}: {} branches bend and {} sprays move as one piece each, within {} of the stream; "
      "--tracks writes its exact motion as lines",
      path.string(), division.bending.size(), poses.size(), format_length(error + shift_slack + turn_slack)));
}

}  // namespace aspen::vrml
