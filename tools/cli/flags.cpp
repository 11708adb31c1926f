#include "tools/cli/flags.h"

#include <fmt/format.h>

#include "aspen/authoring/error.h"
#include "formats/io/text_file.h"
#include "formats/scans/table_columns.h"
#include "formats/text/units.h"
#include "formats/text/wind_columns.h"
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
  if (!flags.speeds.empty() && record.mean_speed() == 0)
    throw Error(flags.file.string() + ": it records a dead calm, which --wind cannot scale");
  flags.rest.record = std::make_shared<WindRecord>(std::move(record));
  print_notes(notes);
}

void take_speeds(const std::string& given, std::vector<double>& speeds) {
  for (const std::string_view cell : split_cells(given, ',')) {
    const double speed = Command::number_between(std::string(cell), 0, 100, false);
    if (std::ranges::count(speeds, speed) > 0) throw UsageError("each speed once");
    speeds.push_back(speed);
  }
  if (speeds.empty()) throw UsageError("a speed, or several with commas between");
}

}  // namespace

std::vector<SwayOptions> WindFlags::winds() const {
  SwayOptions options = rest;
  options.speed = 0;
  options.fps = fps.value_or(rest.fps);
  std::vector<SwayOptions> all;
  if (speeds.empty() && rest.record) all.push_back(options);
  for (const double speed : speeds) {
    options.speed = speed;
    if (rest.record) {
      const auto scaled = std::make_shared<WindRecord>(*rest.record);
      const double gain = speed / scaled->mean_speed();
      for (Vec3& velocity : scaled->velocities) velocity = velocity * gain;
      options.record = scaled;
    }
    if (speeds.size() > 1) options.name = fmt::format("{:g}", speed);
    all.push_back(options);
  }
  return all;
}

void WindFlags::check_one_speed() const {
  if (speeds.size() > 1)
    throw UsageError("--wind takes one speed here, since only a stream holds several clips");
}

void add_unit(Command& command, const std::string& name, const std::string& help,
              std::optional<double>& metres) {
  command.value(name, "UNIT", help, [&metres](const std::string& given) {
    metres = parse_unit(given);
    if (!metres) metres = parse_length(given);
    if (!metres || *metres <= 0) throw UsageError("m, dm, cm, mm, in, ft or a length such as 0.1mm");
  });
}

ColumnChoices pairs_of(const std::string& given, const std::string& expected) {
  std::optional<ColumnChoices> pairs = parse_pairs(given);
  if (!pairs) throw UsageError(expected);
  return std::move(*pairs);
}

TableFlags table_flags(ReadOptions& options) { return {scan_role_names(), &options.columns, &options.sheet}; }
TableFlags table_flags(WindSpan& span) { return {wind_role_names(), &span.columns, &span.sheet}; }

void add_table_flags(Command& command, const std::string& example, const std::vector<TableFlags>& tables) {
  command.value("--columns", "LIST", "A table's columns by name or number, or none, as in " + example,
                [tables](const std::string& given) {
                  std::string expected = "ROLE=COLUMN,... with roles among ";
                  for (const TableFlags& table : tables)
                    expected += (&table == tables.data() ? "" : "; ") + list_roles(table.roles);
                  ColumnChoices choices = pairs_of(given, expected);
                  for (const TableFlags& table : tables) take_choices(choices, table.roles, *table.columns);
                  if (!choices.empty()) throw UsageError(expected);
                });
  command.value("--sheet", "NAME", "A workbook's sheet, by name or number (default: the largest)",
                [tables](const std::string& given) {
                  for (const TableFlags& table : tables) *table.sheet = given;
                });
}

void add_read_flags(Command& command, ReadOptions& options) {
  command.heading("Input");
  add_unit(command, "--units",
           "Of the coordinates: m, cm, mm, ... (default: inferred for MTG and scans, else m)", options.unit);
  add_unit(command, "--diameter-units",
           "Of diameters or radii (default: from the file or its .drf, or inferred)", options.diameter_unit);
  command.choice("--up", "The axis that points up (default: z, y for glTF, or the way that a plant grows)",
                 {"x", "y", "z"}, [&options](std::size_t axis) { options.up = static_cast<Up>(axis); });
  command.number("--tree", "Which of a scan's trees to read (default: 1)", options.tree, 1, 1e9);
  command.choice("--leaves", "What a scan or a mesh bears (default: broad)",
                 {"none", "broad", "narrow", "needle"},
                 [&options](std::size_t shape) { options.leaf_shape = static_cast<LeafShape>(shape); });
  command.values("--clip", "NAME",
                 "A clip to read, by name or number, or all; give it again for more (default: 1)",
                 [&options](const std::vector<std::string>& names) {
                   options.clip = names[0];
                   options.more_clips = {names.begin() + 1, names.end()};
                 });
  command.flag("--merge-clips", "Play a glTF file's clips together, as one", options.merge_clips);
}

void add_wind_flags(Command& command, WindFlags& flags) {
  command.heading("Motion");
  SwayOptions& rest = flags.rest;
  command.value("--wind", "N",
                "Simulate a wind of N m/s at the top of the plant; 2,8,16 stores a clip for each",
                [&flags](const std::string& given) { take_speeds(given, flags.speeds); });
  command.path("--wind-file", "Take the wind from an anemometer's table; --wind scales it", flags.file);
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
  command.flag("--loop", "Make the wind's end run into its start, or declare that IN's motion loops",
               rest.loop);
  const Argument direction = command.number(
      "--direction", "Degrees from +X that the wind blows to (default: 0)", rest.direction, -360, 360);
  command.number("--turbulence", "Gusts as a share of the speed (default: 0.25)", rest.turbulence, 0, 1)
      .needs("--wind")
      .excludes("--wind-file");
  command.before_run([&flags, seconds, direction] {
    if (!flags.file.empty()) {
      load_record(flags, seconds.given());
    } else if (flags.speeds.empty() && (seconds.given() || direction.given())) {
      throw UsageError("--seconds and --direction need --wind or --wind-file");
    } else if (!flags.span.columns.empty()) {
      throw UsageError(fmt::format("--columns {}= is for a --wind-file", flags.span.columns[0].first));
    }
  });
}

void add_plant_flags(Command& command, RiggingOptions& options) {
  command.heading("The plant");
  command.length("--height", "Its real height, to which it is scaled (default: inferred for a mesh in wind)",
                 options.height);
  command.number("--stiffness", "A factor on its stiffness: 2 halves its sway, 0.5 doubles it (default: 1)",
                 options.stiffness, 0.01, 1000);
  for (const auto& [flag, what, names] : {std::tuple("--foliage", "are leaves", &options.foliage),
                                          std::tuple("--wood", "are wood", &options.wood),
                                          std::tuple("--fixed", "stay still", &options.fixed)}) {
    command.values(
        flag, "NAME",
        fmt::format("A mesh's parts and materials with this in their names {}; give it again for more", what),
        [target = names](const std::vector<std::string>& given) { *target = given; });
  }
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

void add_stream_flags(Command& command, EncodeOptions& options) {
  command.number("--format-version", "1 writes for the decoders of release 1.0 (default: 2)",
                 options.format_version, 1, format_version);
  options.keeps_face_order = options.keeps_unused_uvs = false;
  command.flag("--keep-uvs", "Keep texture coordinates that no material uses, whatever they cost",
               options.keeps_unused_uvs);
  command.flag("--no-previews", "Leave out the stand-ins that are shown while a file arrives",
               [&options] { options.has_previews = false; });
  command.flag("--keep-face-order", "Keep the order of a mesh's faces, which costs bytes",
               options.keeps_face_order);
}

void add_style_flags(Command& command, PlantStyle& style) {
  command.heading("A plant as OBJ");
  command.flag("--tubes", "Bark as polygons (the default, unless a cache moved the plant)",
               [&style] { style = PlantStyle::tubes; });
  command
      .flag("--skeleton", "Centre lines, as v and l, also of a mesh that was rigged for wind",
            [&style] { style = PlantStyle::centre_lines; })
      .excludes("--tubes");
  command.flag("--tracks", "The points that its .pc2 or .mdd moves", [&style] { style = PlantStyle::tracks; })
      .excludes("--tubes")
      .excludes("--skeleton");
}

}  // namespace aspen
