#include "tests/animation/kit/swaying_trees.h"

#include "aspen/authoring/trees.h"
#include "tests/animation/kit/plant_meshes.h"

namespace aspen {

Bytes swaying_tree(bool is_mesh, const std::vector<SwayOptions>& winds, unsigned seed) {
  constexpr const char* recipe = R"(
axiom = F(1.5) Stem(14)
Stem(n) : n > 0 -> /(137) [ &(55) Limb(2 + n / 3) ] ~(4) F(0.3) Stem(n - 1)
Limb(n) : n > 0 -> ~(12) F(0.3) /(137) [ &(45) F(0.2) ~(15) F(0.2) ] Limb(n - 1)
)";
  const EncodeOptions options{.motion_tolerance = tree_tolerance, .effort = 1};
  Notes notes;
  const std::optional<RiggedTree> rigged =
      is_mesh ? std::optional(rig_tree(ModelledTree(seed, 8, true).model.mesh, {}, notes)) : std::nullopt;
  std::vector<Animator> animators;
  std::vector<std::unique_ptr<RigClip>> owned;
  std::vector<Clip*> clips;
  for (SwayOptions wind : winds) {
    wind.seconds = 3;
    wind.loop = true;
    animators.push_back(swaying(wind));
    if (rigged) clips.push_back(owned.emplace_back(sway_tree(*rigged, wind)).get());
  }
  if (rigged) return encode_mesh_clips(rigged->mesh, clips, options).bytes;
  growth::Recipe sapling = growth::parse_recipe(recipe, "sapling");
  sapling.seed = seed;
  return encode_plant_clips(growth::grow(sapling), animators, options).bytes;
}

std::vector<Point> skinned_level(const FigureLevel& level, std::span<const JointMatrix> matrices) {
  std::vector<Point> posed;
  for (std::size_t vertex = 0; vertex < level.positions.size(); ++vertex) {
    const auto [x, y, z] = level.positions[vertex];
    Vec3 sum;
    for (std::size_t i = 0; i < 4; ++i) {
      const JointMatrix& m = matrices[level.joints[vertex][i]];
      const auto row = [&, x = x, y = y, z = z](int r) {
        return m[r] * x + m[4 + r] * y + m[8 + r] * z + m[12 + r];
      };
      sum += Vec3{row(0), row(1), row(2)} * level.weights[vertex][i];
    }
    posed.push_back(to_point(sum));
  }
  return posed;
}

Vec3 mean_shift(std::span<const Point> rest, std::span<const Point> posed) {
  Vec3 sum;
  for (std::size_t i = 0; i < rest.size(); ++i) sum += to_vec(posed[i]) - to_vec(rest[i]);
  return sum / static_cast<double>(rest.size());
}

}  // namespace aspen
