#include <fmt/format.h>

#include <cmath>
#include <memory>
#include <nlohmann/json.hpp>

#include "formats/description.h"
#include "tools/cli/commands.h"
#include "tools/cli/flags.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

using Json = nlohmann::ordered_json;

struct InfoFlags {
  std::filesystem::path input;
  bool json = false;
  ReadOptions read;
};

/// To the micrometre, which hides the noise of floats and of changing units.
double rounded(double value) { return std::round(value * 1e6) / 1e6; }

/// The decimal number that was stored as this float, whichever way it was rounded.
double as_typed(float value) { return std::stod(fmt::format("{:.6g}", value)); }

Json to_json(Vec3 v) { return {rounded(v.x), rounded(v.y), rounded(v.z)}; }

void add_timing(const ClipInfo& motion, Json& json) {
  json["frames"] = motion.frame_count;
  json["fps"] = as_typed(static_cast<float>(motion.fps));
  json["seconds"] =
      motion.frame_count > 0 ? rounded((motion.frame_count - (motion.loop ? 0 : 1)) / motion.fps) : 0;
  json["loop"] = motion.loop;
}

Json to_json(const Description& about) {
  Json json;
  json["format"] = name_of(about.kind);
  json["subject"] = about.subject == Subject::plant ? "plant" : "mesh";
  json["branches"] = about.branches;
  json["points"] = about.points;
  json["faces"] = about.faces;
  json["height"] = rounded(dot(about.box.size(), direction(about.up)));
  json["up"] = std::string(1, "xyz"[static_cast<int>(about.up)]);
  json["low"] = to_json(about.box.low);
  json["high"] = to_json(about.box.high);
  add_timing(about.motion, json);
  json["joints"] = about.joints;
  json["morph_targets"] = about.morph_targets;
  json["clips"] = Json::array();
  for (const ClipInfo& clip : about.clips)
    add_timing(clip, json["clips"].emplace_back(Json{{"name", clip.name}}));
  json["bytes"] = about.bytes;
  json["complete"] = about.complete;
  if (about.header) {
    json["version"] = about.header->version;
    json["whole_bytes"] = about.header->byte_count;
    json["branches_arrived"] = about.branches_arrived;
    json["chunks"] = about.header->chunk_count;
    json["segments"] = segment_count(*about.header);
    json["shape_tolerance"] = as_typed(about.header->shape_tolerance);
    json["tolerance"] = as_typed(about.header->motion_tolerance);
  }
  return json;
}

void run(const InfoFlags& flags) {
  Notes notes;
  const Description about = describe(flags.input, flags.read, notes);
  const Json json = to_json(about);
  print_notes(notes);
  if (flags.json) {
    fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
    return;
  }
  for (const auto& item : json.items()) {
    const std::string& key = item.key();
    if (key == "clips") {
      fmt::print("{:<18}{}\n", key, about.clips.size());
      for (const ClipInfo& clip : about.clips) {
        if (!clip.name.empty())
          fmt::print("{:<18}{}: {}\n", "", printable(clip.name), counted(clip.frame_count, "frame"));
      }
      continue;
    }
    const bool is_length = key == "height" || key == "low" || key == "high" || key.ends_with("tolerance");
    fmt::print("{:<18}{}{}\n", key,
               item.value().is_string() ? item.value().get<std::string>() : item.value().dump(),
               is_length ? " m" : "");
  }
}

}  // namespace

void add_info(CLI::App& program) {
  const auto flags = std::make_shared<InfoFlags>();
  Command command(program, "info", "Check and describe any file that Aspen reads",
                  {"aspen info walnut.aspen --json"});
  command.path("IN", "Any file that encode reads, or - for a stream", flags->input).required();
  command.flag("--json", "Print JSON, with lengths in metres", flags->json);
  add_read_flags(command, flags->read);
  add_table_flags(command, "id=No,parent=From,radius=6", {table_flags(flags->read)});
  command.number("--fps", "Of a cache or a glTF clip (default: its own, or 30)", flags->read.fps, 0.1, 1000);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
