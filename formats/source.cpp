#include <fmt/format.h>

#include "animation/encode/decoded_clip.h"
#include "animation/encode/seekable_clip.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "formats/aspen_file.h"
#include "formats/gltf/gltf_reader.h"
#include "formats/io/file_kind.h"
#include "formats/io/foreign_files.h"
#include "formats/mesh/loops.h"
#include "formats/mesh/mdd.h"
#include "formats/mesh/mesh_match.h"
#include "formats/mesh/mesh_sequence.h"
#include "formats/mesh/obj_reader.h"
#include "formats/mesh/pc2.h"
#include "formats/mesh/ply_reader.h"
#include "formats/scans/line_skeleton.h"
#include "formats/scans/mat_reader.h"
#include "formats/scans/mtg_reader.h"
#include "formats/scans/plant_sampling.h"
#include "formats/scans/table_reader.h"
#include "formats/text/clip_names.h"
#include "formats/vrml/reader.h"
#include "plants/allometry.h"
#include "plants/measures.h"

namespace aspen {
namespace {

std::unique_ptr<Clip> open_cache(const std::filesystem::path& path, const ReadOptions& options,
                                 Notes& notes) {
  refuse_foreign_format(path);
  if (!is_cache(kind_of(path)) || !is_cache(input_kind(path)))
    throw Error(path.string() + ": motion is read from .mdd or .pc2 files");
  return (kind_of(path) == FileKind::mdd ? open_mdd : open_pc2)(path, options, notes);
}

Source read_point_cloud(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  std::unique_ptr<Clip> cache = open_cache(path, options, notes);
  Mesh mesh{.up = options.up.value_or(Up::z)};
  const auto first = look_at_frames(*cache, std::array{0U});
  for (const Point point : first[0]) mesh.vertices.push_back(to_vec(point));
  return {path.string(), std::move(mesh), std::move(cache)};
}

std::unique_ptr<Clip> open_cache_for(const std::string& name, std::uint64_t points,
                                     const std::filesystem::path& path, const ReadOptions& options,
                                     Notes& notes) {
  std::unique_ptr<Clip> cache = open_cache(path, options, notes);
  if (cache->info().track_count != points) {
    throw Error(
        fmt::format("{}: it moves {} points, but {} has {} vertices; export both from the same object",
                    path.string(), cache->info().track_count, name, points));
  }
  return cache;
}

/// Gives `source` the cache's motion. Returns whether the mesh was turned or scaled to belong with it.
bool add_matching_cache(Source& source, Mesh& mesh, std::span<double> radii,
                        const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  source.motion = open_cache_for(source.name, mesh.vertices.size(), path, options, notes);
  const MatchSetting setting{source.name, path.string(), options.up.has_value(),
                             is_exported_by(source.name, "blender")};
  const bool is_changed = match_to_cache(mesh, radii, *source.motion, setting, notes);
  dynamic_cast<SeekableClip&>(*source.motion).seek(0);
  return is_changed;
}

/// An OBJ or a PLY, which is the first of `frames` if there are any. A cache's axes are settled before it is
/// taken for a plant, whose base depends on them.
Source read_polygons(const std::filesystem::path& path, std::vector<std::filesystem::path> frames,
                     const std::filesystem::path& cache, ReadOptions options, Notes& notes) {
  const std::filesystem::path file = frames.empty() ? path : frames[0];
  if (!options.keep_vertices && frames.empty()) note_sequence(path, notes);
  options.keep_vertices = options.keep_vertices || !frames.empty();
  auto [mesh, radii] = input_kind(file) == FileKind::ply ? read_ply(file, options, notes)
                                                         : Ply{read_obj(file, options, notes)};
  Source source{path.string()};
  // Blender's MDD always has Z up.
  bool knows_up = options.up || (kind_of(cache) == FileKind::mdd && is_exported_by(file, "blender"));
  if (!cache.empty()) {
    if (!frames.empty())
      notes.push_back(source.name + ": only its first frame is read, since the cache moves it");
    knows_up = add_matching_cache(source, mesh, radii, cache, options, notes) || knows_up;
  } else if (!frames.empty()) {
    source.motion = open_sequence(std::move(frames), mesh, options, notes);
  }
  if (auto skeleton = line_skeleton(mesh, options, source.name, notes, radii)) {
    source.shape = std::move(*skeleton);
    return source;
  }
  if (source.motion && !knows_up) note_doubtful_up(file, mesh, notes);
  if (!source.motion && mesh.faces.sizes.empty() && mesh.lines.sizes.empty())
    notes.push_back(fmt::format("{}: it is a point cloud, with no faces or lines; to make a plant of it, {}",
                                source.name, point_cloud_advice));
  source.shape = std::move(mesh);
  return source;
}

/// A clip of a stream, in the coordinates of that stream's input.
class StreamMotion : public SeekableClip {
 public:
  StreamMotion(std::shared_ptr<const Decoder> decoder, std::uint32_t clip)
      : decoder_(std::move(decoder)), index_(clip), clip_(decoded_clip(*decoder_, clip)) {}

  [[nodiscard]] ClipInfo info() const override { return clip_->info(); }

  void seek(std::uint32_t frame) override {
    if (frame < next_) {
      clip_ = decoded_clip(*decoder_, index_);
      next_ = 0;
    }
    for (std::vector<Point> passed(info().track_count); next_ < frame;) read_frame(passed);
  }

  void read_frame(std::span<Point> positions) override {
    ++next_;
    clip_->read_frame(positions);
    for (Point& position : positions) position = to_point(to_vec(position) + decoder_->header()->origin);
  }

 private:
  std::shared_ptr<const Decoder> decoder_;
  std::uint32_t index_, next_ = 0;
  std::unique_ptr<Clip> clip_;
};

/// All of them, unless `options` name some.
void add_clips(const std::shared_ptr<const Decoder>& decoder, ReadOptions options, Source& source,
               Notes& notes) {
  options.merge_clips = true;  // Which chooses all.
  const bool keeps_rig = !decoder->rig().vertices.empty() && decoder->header()->origin == Vec3{};
  for (const std::size_t clip : choose_clips(clip_names(*decoder), options, source.name, notes)) {
    (source.motion ? source.more_clips.emplace_back() : source.motion) =
        keeps_rig ? decoded_rig_clip(decoder, clip) : std::make_unique<StreamMotion>(decoder, clip);
  }
}

Source read_stream(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  const auto decoder = std::make_shared<Decoder>();
  read_aspen(path, every_byte, *decoder, notes);
  const Header header = *decoder->header();
  const Plant& plant = decoder->plant();
  Source source{path.string()};
  if (options.unit || options.diameter_unit) {
    throw Error(source.name + ": a stream is always in metres; drop the flags that state units");
  }
  const bool own_points = header.keeps_points && plant.branches.size() == header.branch_count;
  if (header.subject == Subject::mesh) {
    Mesh& mesh = source.shape.emplace<Mesh>(decoder->mesh());
    for (Vec3& vertex : mesh.vertices) vertex += header.origin;
    mesh.up = options.up.value_or(header.up);
  } else {
    Skeleton& skeleton = source.shape.emplace<Skeleton>(
        own_points ? track_skeleton(plant) : sampled_skeleton(plant, header.shape_tolerance / 10));
    for (Axis& axis : skeleton.axes) {
      for (Vec3& point : axis.points) point += header.origin;
    }
    skeleton.up = options.up.value_or(header.up);
  }
  if (point_count(source) == 0) throw Error(source.name + ": it is cut off before any of its shape");
  if (header.frame_count == 0 || header.subject == Subject::mesh || own_points) {
    add_clips(decoder, options, source, notes);
  } else {
    notes.push_back(source.name +
                    ": its shape is taken without its motion, which new curves could not share");
  }
  return source;
}

/// Only an OBJ or a PLY comes back with the cache's motion.
Source read_shape(const std::filesystem::path& path, const std::filesystem::path& cache,
                  const ReadOptions& options, Notes& notes) {
  if (auto frames = sequence_frames(path); !frames.empty())
    return read_polygons(path, std::move(frames), cache, options, notes);
  const FileKind kind = input_kind(path);
  if (!options.columns.empty() && kind != FileKind::csv)
    throw Error(path.string() + ": --columns names the columns of a scan's table, and this is none");
  const bool is_gltf = kind == FileKind::gltf || kind == FileKind::glb;
  if ((!options.clip.empty() || !options.more_clips.empty()) && !is_gltf && kind != FileKind::aspen)
    throw Error(path.string() + ": --clip is for glTF files and streams");
  if (options.merge_clips && !is_gltf) throw Error(path.string() + ": --merge-clips is for glTF files");
  if (kind == FileKind::csv) return {path.string(), read_table(path, options, notes)};
  if (kind == FileKind::mat) return {path.string(), read_mat(path, options, notes)};
  if (options.tree > 0) throw Error(path.string() + ": --tree is for tables and .mat files");
  if (is_gltf) return read_gltf(path, options, notes);
  if (kind == FileKind::vrml) {
    vrml::Baked scene = vrml::read_scene(path, options, notes);
    return {path.string(), std::move(scene.mesh), std::move(scene.motion), {}, false};
  }
  if (kind == FileKind::mtg) return {path.string(), read_mtg(path, options, notes)};
  if (kind == FileKind::obj || kind == FileKind::ply) return read_polygons(path, {}, cache, options, notes);
  return is_cache(kind) ? read_point_cloud(path, options, notes) : read_stream(path, options, notes);
}

/// For a shape that is neither an OBJ nor a PLY.
void add_cache(Source& source, const std::filesystem::path& cache, const ReadOptions& options, Notes& notes) {
  if (source.motion)
    notes.push_back(source.name + ": its own motion is left out, and the cache moves it instead");
  source.more_clips.clear();
  source.has_vertex_order = true;
  if (auto* mesh = std::get_if<Mesh>(&source.shape)) {
    add_matching_cache(source, *mesh, {}, cache, options, notes);
    return;
  }
  if (skeleton_of(source).axes[0].vertices.empty()) {
    throw Error(source.name +
                ": its points have no order that a cache could follow; give the OBJ that the cache was baked "
                "from, or use --wind");
  }
  source.motion = open_cache_for(source.name, point_count(source), cache, options, notes);
}

}  // namespace

Source read_source(const std::filesystem::path& path, const std::filesystem::path& cache, ReadOptions options,
                   Notes& notes) {
  options.keep_vertices = options.keep_vertices || !cache.empty();
  Source source = read_shape(path, cache, options, notes);
  if (options.leaf_shape) {
    auto* plant = std::get_if<Skeleton>(&source.shape);
    if (plant == nullptr) throw Error(source.name + ": it holds a mesh, and --leaves is for plants");
    set_leaf_shape(plant->species, *options.leaf_shape);
  }
  const bool has_polygons =
      kind_of(path) == FileKind::obj || kind_of(path) == FileKind::ply || is_directory(path);
  if (!cache.empty() && !has_polygons) add_cache(source, cache, options, notes);
  if (!options.loop || !source.motion) return source;
  const std::string moved_by = cache.empty() ? source.name : cache.string();
  close_loop(source.motion, options, moved_by, notes);
  for (std::unique_ptr<Clip>& clip : source.more_clips) close_loop(clip, options, moved_by, notes);
  return source;
}

Encoded encode_source_clips(Source& source, std::span<const Animator> animators, EncodeOptions options) {
  if (const auto* mesh = std::get_if<Mesh>(&source.shape); mesh != nullptr && animators.empty()) {
    std::vector<Clip*> clips;
    if (source.motion) clips.push_back(source.motion.get());
    for (const std::unique_ptr<Clip>& clip : source.more_clips) clips.push_back(clip.get());
    options.keeps_vertex_order =
        options.keeps_vertex_order && (options.keeps_face_order || source.has_vertex_order);
    return encode_mesh_clips(*mesh, clips, options);
  }
  if (source.motion && animators.empty()) return encode_plant(skeleton_of(source), *source.motion, options);
  return encode_plant_clips(skeleton_of(source), animators, options);
}

Encoded encode_source(Source& source, const Animator& animate, const EncodeOptions& options) {
  return encode_source_clips(source, {&animate, animate ? 1U : 0U}, options);
}

const Skeleton& skeleton_of(const Source& source) {
  if (const auto* skeleton = std::get_if<Skeleton>(&source.shape)) return *skeleton;
  throw Error(source.name +
              ": it holds a mesh, and this takes only branches: an MTG, a scan, or an OBJ or PLY of lines "
              "alone. rig_tree sways a mesh");
}

std::uint64_t point_count(const Source& source) {
  const auto* mesh = std::get_if<Mesh>(&source.shape);
  return mesh != nullptr ? mesh->vertices.size() : point_count(skeleton_of(source));
}

}  // namespace aspen
