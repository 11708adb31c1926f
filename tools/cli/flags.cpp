#include "tools/cli/flags.h"

#include "aspen/authoring/error.h"
#include "formats/scans/table_columns.h"
#include "formats/text/units.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

void load_record(WindFlags& flags, bool seconds_given) {
  flags.span.seconds = flags.rest.seconds;
  flags.span.may_be_shorter = !seconds_given;
  Notes notes;
  WindRecord record = read_wind(flags.file, flags.span, notes);
  if (!seconds_given)
    flags.rest.seconds =
        std::min(flags.rest.seconds, static_cast<double>(record.velocities.size()) / record.rate);
  if (flags.speed) {
    const double measured = record.mean_speed();
    if (measured == 0)
      throw Error(flags.file.string() + ": it records a dead calm, which --wind cannot scale");
    for (Vec3& velocity : record.velocities) velocity = velocity * (*flags.speed / measured);
  }
  flags.rest.record = std::make_shared<WindRecord>(std::move(record));
  print_notes(notes);
}

}  // namespace

Animator WindFlags::animator() const {
  if (!speed && !rest.record) return {};
  SwayOptions options = rest;
  options.speed = speed.value_or(0);
  options.fps = fps.value_or(rest.fps);
  return swaying(options);
}

void add_unit(Command& command, const std::string& name, const std::string& help,
              std::optional<double>& metres) {
  command.value(name, "UNIT", help, [&metres](const std::string& given) {
    metres = parse_unit(given);
    if (!metres) metres = parse_length(given);
    if (!metres || *metres <= 0) throw UsageError("m, dm, cm, mm, in, ft or a length such as 0.1mm");
  });
}

void add_read_flags(Command& command, ReadOptions& options) {
  command.heading("Input");
  add_unit(command, "--units",
           "Of the coordinates: m, cm, mm, ... (default: inferred for MTG and scans, else m)", options.unit);
  add_unit(command, "--diameter-units",
           "Of diameters or radii (default: from the file or its .drf, or inferred)", options.diameter_unit);
  command.choice("--up", "The axis that points up (default: z, or y for glTF and a plant that grows so)",
                 {"x", "y", "z"}, [&options](std::size_t axis) { options.up = static_cast<Up>(axis); });
  command.value("--columns", "LIST",
                "Names or numbers of a table's columns, as in id=No,parent=From,radius=6",
                [&options](const std::string& given) {
                  if (parse_columns(given, options)) return;
                  std::string roles;
                  for (Role role{}; role != Role::count; role = role + 1)
                    roles.append(" ").append(name_of(role));
                  throw UsageError("ROLE=COLUMN,... with roles among" + roles);
                });
  command.number("--tree", "Which of a scan's trees to read (default: 1)", options.tree, 1, 1e9);
  command.choice("--leaves", "What a measured plant bears (default: broad)",
                 {"none", "broad", "narrow", "needle"},
                 [&options](std::size_t shape) { options.leaf_shape = static_cast<LeafShape>(shape); });
  command.text("--clip", "NAME", "Which of a glTF file's animations to read, by name or number (default: 1)",
               options.clip);
}

void add_wind_flags(Command& command, WindFlags& flags) {
  command.heading("Motion");
  SwayOptions& rest = flags.rest;
  command.number("--wind", "Simulate a wind of N m/s at the top of the plant", flags.speed, 0, 100);
  command.path("--wind-file", "Take the wind from a TOA5 or CSV record; --wind scales it", flags.file);
  command.number("--wind-start", "Seconds of the record to skip (default: 0)", flags.span.start, 0, 1e9)
      .needs("--wind-file");
  command.number("--wind-rate", "Its rows a second (default: from its times)", flags.span.rate, 0.5, 1000)
      .needs("--wind-file");
  const Argument seconds =
      command.number("--seconds", "Length of the clip (default: 10)", rest.seconds, 0.001, 86400);
  command.number("--fps", "Frames a second (default: the input's own, or 30)", flags.fps, 0.1, 1000);
  command.number("--seed", "Picks the gusts (default: 1)", rest.seed, 0, UINT32_MAX)
      .needs("--wind")
      .excludes("--wind-file");
  const Argument loop = command.flag("--loop", "Make the clip's end run into its start", rest.loop);
  const Argument direction = command.number(
      "--direction", "Degrees from +X that the wind blows to (default: 0)", rest.direction, -360, 360);
  command.number("--turbulence", "Gusts as a share of the speed (default: 0.25)", rest.turbulence, 0, 1)
      .needs("--wind")
      .excludes("--wind-file");
  command.before_run([&flags, seconds, loop, direction] {
    if (!flags.file.empty()) {
      load_record(flags, seconds.given());
    } else if (!flags.speed && (seconds.given() || loop.given() || direction.given())) {
      throw UsageError("--seconds, --loop and --direction need --wind or --wind-file");
    }
  });
}

void add_cache_flag(Command& command, std::filesystem::path& cache) {
  command.path("--motion", "An .mdd or .pc2 cache that moves the vertices of IN", cache)
      .excludes("--wind")
      .excludes("--wind-file");
}

void add_encode_flags(Command& command, EncodeOptions& options) {
  command.heading("Coding");
  command.length("--shape-tolerance", "Largest error of the shape (default: scales with the object)",
                 options.shape_tolerance);
  command.length("--tolerance", "Largest error of the motion (default: scales with the object)",
                 options.motion_tolerance);
  command.number("--effort", "From 1, the fastest, to 9, the smallest (default: 5)", options.effort, 1, 9);
  command.choice("--order", "What a prefix favours: the whole clip, its start, or its slow motion",
                 {"layers", "depth-first", "coarse-first"},
                 [&options](std::size_t order) { options.order = static_cast<Order>(order); });
  command.number("--threads", "The bytes are the same for any number (default: every core)", options.threads,
                 0, 1024);
}

void add_style_flags(Command& command, PlantStyle& style) {
  command.heading("A plant as OBJ");
  command.flag("--tubes", "Bark as polygons (the default, unless a cache moved the plant)",
               [&style] { style = PlantStyle::tubes; });
  command.flag("--skeleton", "Centre lines, as v and l", [&style] { style = PlantStyle::centre_lines; })
      .excludes("--tubes");
  command.flag("--tracks", "The points that its .pc2 or .mdd moves", [&style] { style = PlantStyle::tracks; })
      .excludes("--tubes")
      .excludes("--skeleton");
}

}  // namespace aspen
