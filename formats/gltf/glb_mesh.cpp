#include <fmt/format.h>

#include <algorithm>

#include "formats/gltf/glb_parts.h"
#include "formats/gltf/glb_writer.h"

namespace aspen {
namespace {

/// WebGL keeps each morph target in a layer of a texture, and most GPUs have this many.
constexpr std::uint32_t most_playable_targets = 2048;

bool moves(const GlbParts::Node& node, const Recording& motion) {
  for (const GlbParts::Piece& piece : node.pieces) {
    for (std::uint32_t frame = 1; frame < motion.info.frame_count; ++frame) {
      const auto has_moved = [&](std::uint32_t track) {
        return motion.frame(frame)[track] != motion.frame(0)[track];
      };
      if (std::ranges::any_of(piece.tracks, has_moved)) return true;
    }
  }
  return false;
}

void add_targets(GlbParts& parts, std::span<GlbParts::Piece* const> moving, std::span<const Point> rest,
                 const Recording& motion) {
  const std::vector<Point> rest_normals = normals_of(parts.surface(), rest);
  for (GlbParts::Piece* piece : moving)
    piece->primitive.attributes.merge(parts.add_pose(*piece, rest, rest_normals));
  for (std::uint32_t frame = 0; frame < motion.info.frame_count; ++frame) {
    const std::span<const Point> pose = motion.frame(frame);
    const std::vector<Point> offsets = changes(rest, pose),
                             turns = changes(rest_normals, normals_of(parts.surface(), pose));
    for (GlbParts::Piece* piece : moving)
      piece->primitive.targets.push_back(parts.add_pose(*piece, offsets, turns));
  }
}

/// Each key gives all its weight to its own frame's target.
void animate(GlbFile& file, std::span<const int> nodes, const ClipInfo& clip) {
  file.start_animation(clip.name);
  const int times = file.add_key_times(clip);
  std::vector<std::uint32_t> places(file.model.accessors[times].count);
  for (std::uint32_t key = 0; key < places.size(); ++key)
    places[key] = key * clip.frame_count + key % clip.frame_count;
  const int weights = file.add_ones(places, places.size() * clip.frame_count);
  for (const int node : nodes) file.animate(node, "weights", times, weights);
}

}  // namespace

void write_glb(const std::filesystem::path& path, const Header& header, const Mesh& mesh,
               const Recording& motion, Notes& notes) {
  GlbFile file(path, header, notes);
  GlbParts parts(file, mesh);
  const std::vector<Point> rest = points_of(mesh.vertices);
  const double frames = motion.info.frame_count;
  const std::span<const Point> start = frames > 0 ? motion.frame(0) : std::span(rest);
  const std::vector<Point> start_normals = normals_of(parts.surface(), start);
  std::vector<GlbParts::Piece*> moving;
  std::vector<int> moving_nodes;
  double vectors = 0;
  for (GlbParts::Node& node : parts.nodes) {
    const bool is_moving = moves(node, motion);
    if (is_moving)
      moving_nodes.push_back(static_cast<int>(file.model.nodes.size() + (&node - parts.nodes.data())));
    for (GlbParts::Piece& piece : node.pieces) {
      is_moving ? moving.push_back(&piece)
                : piece.primitive.attributes.merge(parts.add_pose(piece, start, start_normals));
      vectors += is_moving ? static_cast<double>(piece.tracks.size()) * (piece.is_shaded ? 2 : 1) : 0;
    }
  }
  // The weights are sparse in the file, but whatever loads it spreads them out.
  check_glb_size(path, std::max(vectors * sizeof(Point) * frames, frames * frames * sizeof(float)));
  if (frames > most_playable_targets) {
    notes.push_back(
        fmt::format("{}: it has a morph target for each of {} frames, and most browsers play at most {}",
                    path.string(), frames, most_playable_targets));
  }
  if (!moving.empty()) add_targets(parts, moving, rest, motion);
  for (GlbParts::Node& node : parts.nodes) file.add_child(parts.add_mesh(node));
  if (!moving.empty()) animate(file, moving_nodes, motion.info);
  file.write();
}

}  // namespace aspen
