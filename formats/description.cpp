#include "formats/description.h"

#include "aspen/authoring/files.h"
#include "formats/aspen_file.h"
#include "formats/io/input_file.h"
#include "formats/mesh/mesh_sequence.h"

namespace aspen {
namespace {

Description describe_stream(const std::filesystem::path& path, Notes& notes) {
  Decoder decoder;
  const std::uint64_t bytes = read_aspen(path, every_byte, decoder, notes);
  const Header& header = *decoder.header();
  std::vector<ClipInfo> clips;
  for (const auto& [name, own] : decoder.clips())
    clips.push_back({own.track_count, own.frame_count, own.fps, own.loop, name});
  return {.subject = header.subject,
          .up = header.up,
          .box = {to_vec(header.low) + header.origin, to_vec(header.high) + header.origin},
          .branches = header.branch_count,
          .points = header.track_count,
          .faces = decoder.mesh().faces.sizes.size(),
          .motion = {header.track_count, header.frame_count, header.frame_count > 0 ? header.fps : 0,
                     header.loop},
          .bytes = bytes,
          .complete = decoder.progress().complete,
          .header = header,
          .branches_arrived = decoder.plant().branches.size(),
          .joints = header.joint_count,
          .morph_targets = header.morph_target_count,
          .clips = std::move(clips)};
}

}  // namespace

Description describe(const std::filesystem::path& path, ReadOptions options, Notes& notes) {
  std::vector<std::filesystem::path> files = sequence_frames(path);
  if (files.empty()) files.push_back(path);
  const FileKind kind = input_kind(files[0]);
  if (kind == FileKind::aspen) return describe_stream(path, notes);
  options.keep_vertices = true;  // So that an OBJ's count can be held against a cache's.
  // All of a scene's clips are listed, and the figures are those of the first.
  const bool is_gltf = kind == FileKind::gltf || kind == FileKind::glb;
  if (is_gltf && !options.merge_clips && options.clip.empty()) options.clip = "all";
  const Source source = read_source(path, {}, options, notes);
  Description description{.kind = kind, .points = point_count(source)};
  for (const std::filesystem::path& file : files) description.bytes += InputFile(file).size();
  if (const auto* mesh = std::get_if<Mesh>(&source.shape)) {
    description.subject = Subject::mesh;
    description.up = mesh->up;
    description.faces = mesh->faces.sizes.size();
    for (const Vec3 vertex : mesh->vertices) description.box.add(vertex);
  } else {
    const Skeleton& skeleton = skeleton_of(source);
    description.up = skeleton.up;
    description.box = box_around(skeleton);
    description.branches = skeleton.axes.size();
  }
  if (!source.motion) return description;
  description.clips = {description.motion = source.motion->info()};
  for (const std::unique_ptr<Clip>& clip : source.more_clips) description.clips.push_back(clip->info());
  // A rig's keys have all been read, and its frames hold nothing more to check.
  if (const auto* rigged = dynamic_cast<const RigClip*>(source.motion.get())) {
    description.joints = rigged->rig()->joints.size();
    description.morph_targets = rigged->rig()->morph_targets.size();
    return description;
  }
  std::vector<Point> frame(description.motion.track_count);
  for (std::uint32_t i = 0; i < description.motion.frame_count; ++i) source.motion->read_frame(frame);
  return description;
}

}  // namespace aspen
