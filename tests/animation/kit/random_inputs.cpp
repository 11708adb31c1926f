#include "tests/animation/kit/random_inputs.h"

#include <numeric>
#include <random>

namespace aspen {
namespace {

class Chance {
 public:
  explicit Chance(unsigned seed) : random_(seed) {}

  std::uint32_t below(std::size_t count) { return random_() % count; }
  bool one_in(std::size_t count) { return below(count) == 0; }
  double between(double low, double high) { return low + (high - low) * 0x1p-32 * random_(); }
  Vec3 offset(double reach) { return Vec3{between(-1, 1), between(-1, 1), between(-1, 1)} * reach; }

 private:
  std::mt19937 random_;
};

void grow_axis(Axis& axis, Vec3 place, Chance& chance) {
  const std::size_t count = chance.one_in(5) ? 1 : 2 + chance.below(14);
  const double stride = chance.between(0.002, 0.25);
  const double wander = chance.one_in(4) ? 2 : 0.2;
  Vec3 heading = normalized(chance.offset(1));
  double radius = chance.between(0.001, 0.2);
  for (std::size_t i = 0; i < count; ++i) {
    if (!chance.one_in(10)) {
      place += heading * stride;
      radius *= chance.one_in(8) ? chance.between(0.4, 2) : 0.93;
    }
    axis.points.push_back(place);
    axis.radii.push_back(radius);
    heading = normalized(heading + chance.offset(wander));
  }
}

IndexLists random_lists(std::size_t count, std::uint32_t shortest, std::size_t vertex_count, Chance& chance) {
  IndexLists lists;
  for (std::size_t i = 0; i < count; ++i) {
    lists.sizes.push_back(shortest + chance.below(4));
    for (std::uint32_t k = 0; k < lists.sizes.back(); ++k)
      lists.indices.push_back(chance.below(vertex_count));
  }
  return lists;
}

}  // namespace

Skeleton random_skeleton(unsigned seed, std::size_t axis_count, Vec3 base) {
  Chance chance(seed);
  Skeleton skeleton{.up = static_cast<Up>(seed % 3)};
  std::vector<std::uint32_t> order;
  for (std::size_t i = 0; i < axis_count; ++i) {
    Axis axis;
    Vec3 start = base;
    if (i > 0) {
      axis.parent = static_cast<std::int32_t>(chance.one_in(3) ? i - 1 : chance.below(i));
      const std::vector<Vec3>& bearer = skeleton.axes[axis.parent].points;
      const std::size_t below = chance.below(bearer.size());
      const double share = below + 1 < bearer.size() && chance.one_in(2) ? chance.between(0, 1) : 0;
      axis.attachment = static_cast<double>(below) + share;
      start = lerp(bearer[below], bearer[std::min(below + 1, bearer.size() - 1)], share);
    }
    grow_axis(axis, start, chance);
    order.resize(order.size() + axis.points.size());
    skeleton.axes.push_back(std::move(axis));
  }
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = 1; seed % 2 == 1 && i < order.size(); ++i)
    std::swap(order[i], order[chance.below(i + 1)]);
  auto next = order.begin();
  for (Axis& axis : skeleton.axes) {
    for (std::size_t i = 0; i < axis.points.size(); ++i) axis.vertices.push_back(*next++);
  }
  return skeleton;
}

Mesh random_mesh(unsigned seed, std::size_t vertex_count, Vec3 corner) {
  Chance chance(seed);
  Mesh mesh{.up = static_cast<Up>(seed % 3)};
  const bool is_flat = chance.one_in(3);
  for (std::size_t i = 0; i < vertex_count; ++i) {
    Vec3 offset = chance.offset(1.5);
    if (is_flat) offset.z = 0;
    mesh.vertices.push_back(i > 0 && chance.one_in(8) ? mesh.vertices[chance.below(i)] : corner + offset);
  }
  mesh.faces = random_lists(chance.below(vertex_count), 3, vertex_count, chance);
  mesh.lines = random_lists(chance.below(4), 2, vertex_count, chance);
  return mesh;
}

Mesh painted(Mesh mesh, unsigned seed) {
  std::mt19937 random(seed);
  Appearance& look = mesh.appearance;
  const auto faces = static_cast<std::uint32_t>(mesh.faces.sizes.size());
  look.parts = {{"front", 1, faces / 2, 0},
                {"back", 0, faces - faces / 2, static_cast<std::uint32_t>(mesh.lines.sizes.size())}};
  look.materials = {
      {}, {.name = "leaf", .emission = {3, 0, 0}, .alpha_mode = AlphaMode::mask, .double_sided = true}};
  look.materials[1].textures[Material::normal_map] = {
      0, 1, {Wrap::clamp, Wrap::mirror}, true, 0.5, {1, 2}, {4, 1}, 3};
  look.images = {Image(100, static_cast<std::byte>(seed))};
  for (const std::uint32_t vertex : mesh.faces.indices) {
    const auto island = static_cast<std::uint8_t>(random() % (1 + seed % 3));
    const Point at = to_point(mesh.vertices[vertex]);
    look.smoothing.push_back(island * 1000U);
    look.colours.push_back(
        {static_cast<std::uint8_t>(37 * vertex), island, 255, static_cast<std::uint8_t>(vertex)});
    look.uvs[0].push_back({at.x + static_cast<float>(island), at.y});
    look.uvs[1].push_back({at.z, -at.x});
  }
  return mesh;
}

std::vector<Vec3> vertices_of(const Skeleton& skeleton) {
  std::vector<Vec3> vertices;
  for (const Axis& axis : skeleton.axes) {
    for (std::size_t i = 0; i < axis.points.size(); ++i) {
      vertices.resize(std::max<std::size_t>(vertices.size(), axis.vertices[i] + 1));
      vertices[axis.vertices[i]] = axis.points[i];
    }
  }
  return vertices;
}

Recording random_motion(unsigned seed, std::span<const Vec3> rest, std::uint32_t frame_count, Motion motion) {
  struct Wave {
    Vec3 swing, ripple;
    double pace = 0;
  };
  Chance chance(seed);
  std::vector<Wave> waves(motion == Motion::still ? 0 : 4);
  for (Wave& wave : waves) wave = {chance.offset(0.1), chance.offset(1.5), chance.between(0.02, 0.3)};
  Recording recording{{static_cast<std::uint32_t>(rest.size()), frame_count}};
  std::vector<Vec3> jumps(rest.size());
  for (std::uint32_t frame = 0; frame < frame_count; ++frame) {
    for (std::size_t track = 0; track < rest.size(); ++track) {
      if (motion == Motion::jumping && chance.one_in(25)) jumps[track] = chance.offset(1);
      Vec3 place = rest[track] + (motion == Motion::noisy ? chance.offset(0.03) : jumps[track]);
      for (const Wave& wave : waves)
        place += wave.swing * std::sin(wave.pace * frame + dot(wave.ripple, rest[track] - rest[0]));
      recording.points.push_back(to_point(place));
    }
  }
  return recording;
}

}  // namespace aspen
