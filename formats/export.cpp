#include "formats/export.h"

#include <fmt/core.h>

#include <limits>

#include "animation/decoded_clip.h"
#include "codec/error.h"
#include "formats/cylinder_writer.h"
#include "formats/file_kind.h"
#include "formats/mdd.h"
#include "formats/obj_writer.h"
#include "formats/pc2.h"
#include "formats/plant_sampling.h"
#include "formats/units.h"

namespace aspen {
namespace {

Mesh plant_mesh(const Plant& plant, const Header& header, PlantStyle style) {
  if (style == PlantStyle::centre_lines) return centre_line_mesh(plant, header.shape_tolerance / 10);
  if (style == PlantStyle::tracks || (style == PlantStyle::natural && header.keeps_points)) {
    return track_mesh(plant);
  }
  return tube_mesh(plant, header.shape_tolerance / 2);
}

}  // namespace

void export_decoded(const std::filesystem::path& path, const Decoder& decoder, PlantStyle style,
                    Notes& notes) {
  const Header& header = *decoder.header();
  if (kind_of(path) == FileKind::csv) {
    if (header.subject != Subject::plant)
      throw Error(path.string() + ": the stream holds a mesh, which has no cylinders; write .obj");
    write_cylinders(path, sampled_skeleton(decoder.plant(), header.shape_tolerance / 10), header.origin);
  } else if (kind_of(path) != FileKind::obj) {
    if (header.frame_count == 0) {
      throw Error(path.string() +
                  ": there is no motion to write; encode with --wind or --motion, or write .obj");
    }
    export_clip(path, *decoded_clip(decoder), header.origin, notes);
  } else if (header.subject == Subject::plant) {
    write_obj(path, plant_mesh(decoder.plant(), header, style), header.origin, header.shape_tolerance);
  } else if (style == PlantStyle::tubes || style == PlantStyle::centre_lines) {
    throw Error(path.string() +
                ": the stream holds a mesh, which has no branches; drop --skeleton or --tubes");
  } else {
    write_obj(path, decoder.mesh(), header.origin, header.shape_tolerance);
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
