#include "forest/build/models.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "aspen/player.h"
#include "codec/container/chunk.h"
#include "plants/allometry.h"
#include "plants/measures.h"
#include "plants/sway/drag.h"

namespace aspen::forest {
namespace {

/// As shares of a plant's height: 2 cm and 1 cm for a tree of 25 m. A shrub is seen from nearer, but not in
/// proportion.
constexpr double shape_share = 1.0 / 1250, motion_share = 1.0 / 2500;
/// A rig's errors only turn its joints, and cannot part two branches.
constexpr double rig_motion_share = 1.0 / 625;
constexpr double least_height_for_tolerance = 6;
/// A crown can be told from this share of its control points.
constexpr double opening_share = 0.25;

/// Calls `visit(point, length)` for each stretch of wood that bears leaves.
template <typename Visit>
void for_twigs(const Skeleton& skeleton, Visit visit) {
  for (const Axis& axis : skeleton.axes) {
    for (std::size_t i = 0; i < axis.points.size(); ++i) {
      if (axis.radii[i] <= skeleton.species.twig_radius)
        visit(axis.points[i], length_before(skeleton, axis, i));
    }
  }
}

double leaf_area_of(const Skeleton& skeleton) {
  double twigs = 0;
  for_twigs(skeleton, [&](Vec3, double length) { twigs += length; });
  return twigs * foliage_of(skeleton.species).area_per_metre;
}

Model describe(const Skeleton& skeleton) {
  Model model{.height = static_cast<float>(height_of(skeleton)),
              .trunk_radius = static_cast<float>(diameter_of(skeleton) / 2),
              .leaf_area = static_cast<float>(leaf_area_of(skeleton)),
              .leaf_shape = skeleton.species.leaf_shape,
              .bark_colour = skeleton.species.bark_colour};
  std::vector<double> heights, reaches;
  for_twigs(skeleton, [&](Vec3 point, double) {
    heights.push_back(std::max(point.z, 0.0));
    reaches.push_back(std::hypot(point.x, point.y));
  });
  model.crown_base = static_cast<float>(quantile(heights, 0.03));
  model.crown_radius = static_cast<float>(quantile(reaches, 0.92));
  double radius = 0;
  for (const Axis& axis : skeleton.axes) {
    for (const Vec3 point : axis.points) radius = std::max(radius, distance(point, {0, 0, model.height / 2}));
  }
  // With room for leaves and for sway.
  model.radius = static_cast<float>(1.2 * radius);
  return model;
}

bool sways(const Decoder& decoder) {
  const Header& header = *decoder.header();
  Player player(decoder);
  std::vector<Point> first(header.track_count), later(header.track_count);
  for (std::uint32_t segment = 0; segment < segment_count(header); ++segment) {
    const double start = 1.0 * segment * header.segment_frames;
    player.sample(start / header.fps, first);
    player.sample((start + 0.4 * frames_in_segment(header, segment)) / header.fps, later);
    if (first == later) return false;
  }
  return true;
}

/// The first stretch ends where the plant stands and sways, and the others halve the rest.
std::array<Stretch, 3> stretches_of(std::span<const std::byte> file, const Pool* pool) {
  std::array<Stretch, 3> stretches;
  Decoder decoder;
  decoder.set_pool(pool);
  std::size_t index = 0;
  for (std::uint32_t end = 0; end < file.size();) {
    const ParsedChunk parsed = parse_chunk(file.subspan(end));
    if (const auto fed = decoder.feed(file.subspan(end, parsed.size)); !fed) throw Error(fed.error());
    end += parsed.size;
    std::uint32_t points = 0;
    for (const Branch& branch : decoder.plant().branches) points += branch.points.size();
    stretches[index] = {end, points, std::max(stretches[index].importance, parsed.chunk.importance)};
    for (std::size_t later = index + 1; later < stretches.size(); ++later) stretches[later] = {end, points};
    const Header& header = *decoder.header();
    const bool ends =
        index == 0 ? points >= opening_share * (header.track_count + header.branch_count) && sways(decoder)
                   : index == 1 && 2 * end >= stretches[0].end + file.size();
    if (ends) ++index;
  }
  return stretches;
}

EncodedModel encode_mesh_model(const MeshSpecimen& specimen, const SwayOptions& wind, EncodeOptions options) {
  options.keeps_face_order = options.keeps_vertex_order = false;
  options.has_previews = false;  // A stand fetches a mesh whole.
  Encoded encoded = encode_mesh(specimen.tree.mesh, sway_tree(specimen.tree, wind).get(), options);
  if (encoded.header.joint_count == 0) throw Error("its tolerances are too fine for a rig; give larger ones");
  if (encoded.bytes.size() > most_model_bytes)
    throw Error(fmt::format("with {} bytes it is too heavy for a stand; give larger tolerances",
                            encoded.bytes.size()));
  Model model = specimen.model;
  model.tolerance = encoded.header.shape_tolerance;
  model.stretches.fill({static_cast<std::uint32_t>(encoded.bytes.size()), encoded.header.track_count});
  return {std::move(encoded.bytes), model, model.leaf_colour};
}

}  // namespace

Specimen read_specimen(const std::string& path, std::optional<double> height, Notes& notes) {
  Source source = read_source(path, {}, {}, notes);
  if (auto* mesh = std::get_if<Mesh>(&source.shape))
    return mesh_specimen(std::move(*mesh), {.name = path, .height = height}, notes);
  Skeleton skeleton = skeleton_of(source);
  const Vec3 base = skeleton.axes[0].points[0];
  const int up = static_cast<int>(std::exchange(skeleton.up, Up::z));
  for (Axis& axis : skeleton.axes) {
    axis.vertices.clear();
    for (Vec3& point : axis.points) {
      const Vec3 offset = point - base;
      point = {offset[(up + 1) % 3], offset[(up + 2) % 3], offset[up]};
    }
  }
  if (!(height_of(skeleton) > 0.01)) throw Error(path + ": this plant does not rise above its base");
  return skeleton;
}

void prune(Skeleton& skeleton, std::size_t most) {
  std::vector<Axis>& axes = skeleton.axes;
  if (axes.size() <= most) return;
  std::vector<double> borne(axes.size());
  for (std::size_t i = axes.size(); i-- > 0;) {
    for (std::size_t point = 0; point < axes[i].points.size(); ++point)
      borne[i] += length_before(skeleton, axes[i], point);
    if (i > 0) borne[axes[i].parent] += borne[i];
  }
  // A parent bears no less than its child and comes before it, so none is dropped while its child stays.
  std::vector<std::int32_t> kept(axes.size()), places(axes.size(), -1);
  std::iota(kept.begin(), kept.end(), 0);
  std::ranges::stable_sort(kept, std::greater(), [&](std::int32_t axis) { return borne[axis]; });
  kept.resize(most);
  std::ranges::sort(kept);
  const double leaf_area = leaf_area_of(skeleton);
  std::vector<Axis> pruned;
  for (const std::int32_t axis : kept) {
    places[axis] = static_cast<std::int32_t>(pruned.size());
    pruned.push_back(std::move(axes[axis]));
    if (axis > 0) pruned.back().parent = places[pruned.back().parent];
  }
  axes = std::move(pruned);
  fit_foliage(skeleton);
  if (const double left = leaf_area_of(skeleton); left > 0)
    skeleton.species.leaves_per_metre *= leaf_area / left;
}

double height_of(const Skeleton& skeleton) { return box_around(skeleton).high.z; }

double height_of(const Specimen& specimen) {
  const auto* mesh = std::get_if<MeshSpecimen>(&specimen);
  return mesh != nullptr ? mesh->model.height : height_of(std::get<Skeleton>(specimen));
}

double diameter_of(const Skeleton& skeleton) {
  const Axis& trunk = skeleton.axes[0];
  const double breast = std::min(1.3, height_of(skeleton) / 3);
  const auto above = std::ranges::find_if(trunk.points, [&](Vec3 point) { return point.z >= breast; });
  return 2 * (above == trunk.points.end() ? trunk.radii.back() : trunk.radii[above - trunk.points.begin()]);
}

EncodedModel encode_model(const Specimen& specimen, const SwayOptions& wind, EncodeOptions options,
                          Pooling pooling) {
  const double height = static_cast<float>(height_of(specimen));
  if (!(height > 0)) throw Error("the plant does not rise above its base");
  const double size =
      height >= least_height_for_tolerance ? height : std::sqrt(height * least_height_for_tolerance);
  options.shape_tolerance = options.shape_tolerance.value_or(size * shape_share);
  const auto* mesh = std::get_if<MeshSpecimen>(&specimen);
  options.motion_tolerance =
      options.motion_tolerance.value_or(size * (mesh != nullptr ? rig_motion_share : motion_share));
  if (mesh != nullptr) return encode_mesh_model(*mesh, wind, options);
  const auto& skeleton = std::get<Skeleton>(specimen);
  EncodedModel result{.model = describe(skeleton),
                      .leaf_colour = skeleton.species.leaf_colour,
                      .diameter = diameter_of(skeleton)};
  options.pooling = &pooling;
  options.format_version = 1;  // They need nothing of a later one, and so play in every client.
  Encoded encoded = encode_plant(skeleton, swaying(wind), options);
  result.file = std::move(encoded.bytes);
  result.model.tolerance = encoded.header.shape_tolerance;
  result.model.stretches = stretches_of(result.file, pooling.pool);
  const Stretch& whole = result.model.stretches.back();
  if (whole.points > most_model_points || whole.end > most_model_bytes) {
    throw Error(
        fmt::format("with {} control points and {} bytes it is too heavy for a stand; give fewer "
                    "--branches or larger tolerances",
                    whole.points, whole.end));
  }
  return result;
}

}  // namespace aspen::forest
