#include "tools/cli/input.h"

#include <fmt/format.h>

#include "formats/io/file_kind.h"
#include "formats/io/foreign_files.h"
#include "formats/mesh/obj_reader.h"
#include "plants/allometry.h"

namespace aspen {
namespace {

bool names_parts(const RiggingOptions& plant) {
  return plant.foliage.size() + plant.wood.size() + plant.fixed.size() > 0;
}

void prepare_mesh(Source& source, const InputFlags& flags, Notes& notes) {
  Mesh& mesh = std::get<Mesh>(source.shape);
  RiggingOptions options = flags.plant;
  options.name = source.name;
  options.is_in_metres = flags.read.unit.has_value();
  options.up = flags.read.up;
  options.leaf_shape = flags.read.leaf_shape.value_or(options.leaf_shape);
  const std::vector<SwayOptions> winds = flags.wind.winds();
  if (winds.empty()) {
    if (flags.read.leaf_shape)
      throw Error(source.name + ": it holds a mesh, and --leaves is for plants, or for a mesh with --wind");
    if (options.height) stand_upright(mesh, options, notes);
    if (!options.height && !options.up && !source.motion && kind_of(flags.path) == FileKind::obj)
      note_doubtful_up(flags.path, mesh, notes);
    return;
  }
  if (mesh.faces.sizes.empty() && mesh.lines.sizes.empty())
    throw Error(fmt::format("{}: wind cannot sway a point cloud; {}", source.name, point_cloud_advice));
  const RiggedTree tree = rig_tree(std::move(mesh), options, notes);
  if (source.motion)
    notes.push_back(source.name + ": its own motion is left out, and the wind moves it instead");
  mesh = tree.mesh;
  source.motion = sway_tree(tree, winds[0]);
  source.more_clips.clear();
  for (const SwayOptions& wind : std::span(winds).subspan(1))
    source.more_clips.push_back(sway_tree(tree, wind));
}

}  // namespace

void add_input_flags(Command& command, InputFlags& flags) {
  add_read_flags(command, flags.read);
  add_table_flags(command, "parent=From,radius=6,speed=WS",
                  {table_flags(flags.read), table_flags(flags.wind.span)});
  add_plant_flags(command, flags.plant);
  add_wind_flags(command, flags.wind);
}

Input read_input(const InputFlags& flags, const EncodeOptions& encode, Notes& notes) {
  const RiggingOptions& plant = flags.plant;
  const bool has_wind = !flags.wind.winds().empty();
  if (!has_wind && (plant.stiffness != 1 || (names_parts(plant) && !plant.height)))
    throw UsageError("--stiffness, --foliage, --wood and --fixed need --wind or --wind-file");
  ReadOptions read = flags.read;
  read.fps = flags.wind.fps;
  read.leaf_shape.reset();
  read.loop = flags.wind.rest.loop && !has_wind;
  read.loop_tolerance = encode.motion_tolerance;
  Input input{read_source(flags.path, flags.cache, read, notes)};
  Source& source = input.source;
  if (read.loop && !source.motion)
    throw UsageError("--loop needs motion: that of IN, or --motion, --wind or --wind-file");
  if (plant.height && source.motion && !has_wind)
    throw Error(source.name +
                ": --height does not scale recorded motion; state the file's unit with --units");
  auto* skeleton = std::get_if<Skeleton>(&source.shape);
  if (skeleton == nullptr) {
    prepare_mesh(source, flags, notes);
    return input;
  }
  if (names_parts(plant))
    throw Error(source.name +
                ": it holds branches, and --foliage, --wood and --fixed are for a mesh's parts");
  if (plant.height) set_height(*skeleton, *plant.height);
  if (flags.read.leaf_shape) set_leaf_shape(skeleton->species, *flags.read.leaf_shape);
  skeleton->species.stiffness *= static_cast<float>(plant.stiffness);
  input.animators = animators_for(flags.wind);
  return input;
}

std::vector<Animator> animators_for(const WindFlags& wind) {
  std::vector<Animator> animators;
  for (const SwayOptions& options : wind.winds()) animators.push_back(swaying(options));
  return animators;
}

}  // namespace aspen
