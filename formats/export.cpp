#include <fmt/format.h>

#include <limits>

#include "animation/encode/segment_decoder.h"
#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "aspen/shape.h"
#include "codec/encode/format_length.h"
#include "formats/aspen_file.h"
#include "formats/gltf/glb_writer.h"
#include "formats/io/file_kind.h"
#include "formats/mesh/mdd.h"
#include "formats/mesh/obj_writer.h"
#include "formats/mesh/pc2.h"
#include "formats/scans/cylinder_writer.h"
#include "formats/scans/plant_sampling.h"
#include "formats/vrml/writer.h"

namespace aspen {
namespace {

/// A stream's plant or mesh, at rest or in one frame.
struct Shape {
  Plant plant;
  Mesh mesh;
};

Shape shape_at(const std::filesystem::path& path, const Decoder& decoder,
               std::optional<std::uint32_t> frame) {
  const Header& header = *decoder.header();
  Shape shape{decoder.plant(), decoder.mesh()};
  if (!frame) return shape;
  if (*frame >= header.frame_count) {
    throw Error(header.frame_count == 0
                    ? path.string() + ": the stream has no motion; drop --frame"
                    : fmt::format("{}: the stream has no frame {}; its frames are 0 to {}", path.string(),
                                  *frame, header.frame_count - 1));
  }
  const std::uint32_t segment = *frame / header.segment_frames;
  const std::size_t tracks = header.track_count;
  std::vector<Point> frames(tracks * frames_in_segment(header, segment));
  SegmentDecoder(decoder.received()).decode(segment, frames);
  const std::span pose = std::span(frames).subspan(*frame % header.segment_frames * tracks, tracks);
  apply_pose(shape.plant, pose);
  for (std::size_t i = 0; i < shape.mesh.vertices.size(); ++i) shape.mesh.vertices[i] = to_vec(pose[i]);
  return shape;
}

Mesh plant_mesh(const Plant& rest, const Plant& posed, const Header& header, PlantStyle style) {
  if (style == PlantStyle::centre_lines) return centre_line_mesh(posed, header.shape_tolerance / 10);
  if (style == PlantStyle::tracks || (style == PlantStyle::natural && header.keeps_points)) {
    return track_mesh(posed);
  }
  std::optional<Mesh> tubes = tube_mesh(rest, posed, header.shape_tolerance / 2);
  if (!tubes) throw Error("the plant's bark would have over 16 million vertices; write it with --skeleton");
  return std::move(*tubes);
}

/// A header alone can claim terabytes of motion, and only a whole file has to bear that out.
void check_motion_size(const std::filesystem::path& path, const Decoder& decoder) {
  const double size = 1.0 * decoder.header()->track_count * decoder.header()->frame_count * sizeof(Point);
  if (decoder.progress().complete || size <= memory_budget(decoder.progress().bytes)) return;
  throw Error(
      fmt::format("{}: the {} bytes at hand would make {:.0f} MiB of motion; get more of the file, or set "
                  "ASPEN_MEMORY to more than that",
                  path.string(), decoder.progress().bytes, size / (1 << 20)));
}

/// All of it is held in memory, as a GLB must be.
Recording whole_motion(const std::filesystem::path& path, const Decoder& decoder) {
  check_motion_size(path, decoder);
  check_glb_size(path, 1.0 * decoder.header()->track_count * decoder.header()->frame_count * sizeof(Point));
  return record(*decoded_clip(decoder));
}

}  // namespace

void export_decoded(const std::filesystem::path& path, const Decoder& decoder, PlantStyle style, Notes& notes,
                    std::optional<std::uint32_t> frame) {
  const Header& header = *decoder.header();
  const bool is_plant = header.subject == Subject::plant;
  const auto [plant, mesh] = shape_at(path, decoder, frame);
  if (kind_of(path) == FileKind::glb) {
    const Recording motion = frame || header.frame_count == 0 ? Recording{} : whole_motion(path, decoder);
    is_plant ? write_glb(path, header, plant, motion, notes) : write_glb(path, header, mesh, motion, notes);
  } else if (kind_of(path) == FileKind::vrml) {
    if (is_plant && style != PlantStyle::tracks) return vrml::write_plant(path, decoder, notes);
    vrml::write_mesh(path, is_plant ? track_mesh(plant) : mesh, decoder);
  } else if (kind_of(path) == FileKind::csv) {
    if (!is_plant)
      throw Error(path.string() + ": the stream holds a mesh, which has no cylinders; write .obj");
    write_cylinders(path, sampled_skeleton(plant, header.shape_tolerance / 10), header.origin);
  } else if (kind_of(path) != FileKind::obj) {
    if (header.frame_count == 0) {
      throw Error(path.string() +
                  ": there is no motion to write; encode with --wind or --motion, or write .obj");
    }
    check_motion_size(path, decoder);
    export_clip(path, *decoded_clip(decoder), header.origin, notes);
  } else if (is_plant) {
    write_obj(path, plant_mesh(decoder.plant(), plant, header, style), header.origin, header.shape_tolerance);
  } else if (style == PlantStyle::tubes || style == PlantStyle::centre_lines) {
    throw Error(path.string() +
                ": the stream holds a mesh, which has no branches; drop --skeleton or --tubes");
  } else {
    write_obj(path, mesh, header.origin, header.shape_tolerance);
  }
}

void export_clip(const std::filesystem::path& path, Clip& clip, Vec3 origin, Notes& notes) {
  if (!is_cache(kind_of(path))) throw Error(path.string() + ": motion is written as .pc2 or .mdd");
  (kind_of(path) == FileKind::mdd ? write_mdd : write_pc2)(path, clip, origin);
  if (origin != Vec3{}) {
    notes.push_back(fmt::format("{}: a cache holds floats, which this far from the origin lose up to {}",
                                path.string(),
                                format_length(length(origin) * std::numeric_limits<float>::epsilon() / 2)));
  }
}

}  // namespace aspen
