#include <algorithm>
#include <numeric>

#include "animation/encode/mesh_sections.h"
#include "animation/encode/rig_encoder.h"
#include "animation/encode/sketch.h"
#include "animation/encode/thumbnails.h"
#include "animation/encode/tolerances.h"
#include "codec/container/nested_stream.h"
#include "codec/encode/validation.h"
#include "codec/mesh/corner_codec.h"
#include "codec/mesh/mesh_codec.h"
#include "codec/rig/rig_layout.h"

namespace aspen {
namespace {

/// A clip with its tracks in the stream's order.
class ReorderedClip final : public Clip {
 public:
  ReorderedClip(Clip& clip, std::span<const std::uint32_t> sources)
      : clip_(clip), sources_(sources), frame_(sources.size()) {}

  [[nodiscard]] ClipInfo info() const override { return clip_.info(); }

  void read_frame(std::span<Point> positions) override {
    clip_.read_frame(frame_);
    for (std::size_t i = 0; i < positions.size(); ++i) positions[i] = frame_[sources_[i]];
  }

 private:
  Clip& clip_;
  std::span<const std::uint32_t> sources_;
  std::vector<Point> frame_;
};

/// Writes the mesh at rest, and returns its vertices as decoded.
std::vector<Vec3> write_still(const Mesh& mesh, std::span<const Vec3> vertices, const EncodeOptions& options,
                              StreamParts& parts) {
  const Header& header = parts.header;
  if (header.version > 1) {
    GeometryWriter geometry(mesh, vertices, header, header.shape_tolerance, options);
    add_geometry(geometry, options, parts);
    add_appearance(mesh, geometry.write_corners(geometry.decoded), options, parts);
    return std::move(geometry.decoded);
  }
  parts.sections = {
      opening_section({SectionKind::vertices}, write_vertices(mesh, header, header.shape_tolerance), {}),
      opening_section({SectionKind::connectivity}, write_connectivity(mesh), {{SectionKind::vertices}})};
  std::vector<Bytes> corners;
  for (std::uint32_t kind = 0; kind < corner_normals; ++kind) corners.push_back(write_corners(mesh, kind));
  add_appearance(mesh, std::move(corners), options, parts);
  parts.sources.resize(vertices.size());
  std::iota(parts.sources.begin(), parts.sources.end(), 0);
  return read_vertices(header, parts.sections[0].bytes).value();
}

/// With every vertex as a track.
StreamParts encode_baked(const Mesh& mesh, std::span<Clip* const> clips, const Header& header,
                         const EncodeOptions& options) {
  StreamParts parts{header};
  parts.header.tier_count = mesh_tier_count(mesh.vertices.size());
  std::vector<Vec3> vertices = mesh.vertices;
  for (Vec3& vertex : vertices) vertex -= header.origin;
  const std::vector<Vec3> rest = write_still(mesh, vertices, options, parts);
  parts.shape_error = largest_distance(rest, vertices, parts.sources);
  check_shape_error(parts.shape_error, header);
  const std::shared_ptr<const TrackGraph> graph = clips.empty() ? nullptr : mesh_graph(rest);
  for (Clip* clip : clips) {
    ReorderedClip reordered(*clip, parts.sources);
    add_motion(reordered, graph, options, parts);
  }
  return parts;
}

/// The clips, if they all move one rig whose rest pose is the mesh, and the format can hold it.
std::vector<RigClip*> clips_of_one_rig(const Mesh& mesh, std::span<Clip* const> clips, const Header& header) {
  std::vector<RigClip*> rigged;
  for (Clip* clip : clips) {
    rigged.push_back(dynamic_cast<RigClip*>(clip));
    if (rigged.back() == nullptr || rigged.back()->rig() != rigged[0]->rig()) return {};
    check_clip(clip->info(), header);
  }
  if (rigged.empty() || header.version < 2) return {};
  const Rig& rig = *rigged[0]->rig();
  if (rig.joints.size() + rig.morph_targets.size() == 0 || rig.joints.size() > most_joints ||
      rig.morph_targets.size() > most_morph_targets || rig.influence_count > most_influences)
    return {};
  const auto is_near = [&](Vec3 a, Vec3 b) { return distance(a, b) <= header.shape_tolerance / 100; };
  return std::ranges::equal(skinned(rig, pose_at_rest(rig)), mesh.vertices, is_near)
             ? rigged
             : std::vector<RigClip*>{};
}

enum class Choice : std::uint8_t { rig, baked, both };

Choice choose(const Rig& rig, std::span<RigClip* const> clips) {
  // So few morph targets are always worth keeping.
  constexpr std::size_t few_targets = 8;
  // Only a rig has room for a plant's anatomy.
  if (!rig.anatomy.centre_lines.empty()) return Choice::rig;
  double frames = 0;
  for (const RigClip* clip : clips) frames += clip->info().frame_count;
  const std::size_t targets = rig.morph_targets.size();
  // A target for every frame or two is a cache in disguise.
  if (targets > few_targets && 2.0 * static_cast<double>(targets) > frames) return Choice::baked;
  return targets > few_targets || 4 * rig.joints.size() > rig.vertices.size() ? Choice::both : Choice::rig;
}

StreamParts encode_either_way(const Mesh& mesh, std::span<Clip* const> clips, Header header,
                              const EncodeOptions& options) {
  const std::vector<RigClip*> rigged = clips_of_one_rig(mesh, clips, header);
  if (is_simulated(rigged)) set_simulated_tolerances(*rigged[0]->rig(), options, header);
  const Choice choice = rigged.empty() ? Choice::baked : choose(*rigged[0]->rig(), rigged);
  std::optional<StreamParts> parts =
      choice == Choice::baked ? std::nullopt : encode_rigged(mesh, rigged, header, options);
  if (!parts) return encode_baked(mesh, clips, header, options);
  // Baking takes vertices times frames, which beyond this is too long to spend on a doubt.
  constexpr double most_work = 4e6;
  double work = 0;
  for (const Clip* clip : clips) work += 1.0 * clip->info().frame_count * header.track_count;
  if (choice == Choice::rig || work > most_work) return std::move(*parts);
  EncodeOptions quiet = options;
  quiet.on_progress = {};
  StreamParts baked = encode_baked(mesh, clips, header, quiet);
  // A rig is lighter to play and gives an engine its joints, so baking has to save a good deal.
  constexpr std::size_t least_saving = 1000;
  const std::size_t baked_size = assemble(baked).bytes.size(), rig_size = assemble(*parts).bytes.size();
  return std::move(5 * baked_size < 4 * rig_size && baked_size + least_saving < rig_size ? baked : *parts);
}

void add_previews(const Mesh& mesh, const EncodeOptions& options, StreamParts& parts) {
  if (const Bytes sketch = sketch_of(mesh, parts, options); !sketch.empty())
    parts.sections.push_back(opening_section({SectionKind::sketch}, inverted(sketch), {}, -1));
  std::ranges::move(thumbnails_of(mesh.appearance), std::back_inserter(parts.sections));
}

}  // namespace

Encoded encode_mesh_clips(const Mesh& mesh, std::span<Clip* const> clips, const EncodeOptions& options) {
  validate(mesh);
  Header header = start_header(mesh.vertices, clips, clips.size(), options);
  header.subject = Subject::mesh;
  header.up = mesh.up;
  header.track_count = mesh.vertices.size();
  StreamParts parts = encode_either_way(mesh, clips, header, options);
  if (options.has_previews && header.version > 1) add_previews(mesh, options, parts);
  Encoded encoded = assemble(std::move(parts));
  if (options.on_progress) options.on_progress(1);
  return encoded;
}

Encoded encode_mesh(const Mesh& mesh, Clip* cache, const EncodeOptions& options) {
  return encode_mesh_clips(mesh, {&cache, cache != nullptr ? 1U : 0U}, options);
}

}  // namespace aspen
