#include <fmt/format.h>

#include <filesystem>

#include "animation/figure/armature.h"
#include "animation/geometry/plant_cover.h"
#include "aspen/aspen.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/plants.h"
#include "formats/aspen_file.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

/// As `aspen grow broadleaf --wind 8 --seconds 20 --loop` makes it.
Bytes grown_broadleaf(std::uint8_t version) {
  return encode_plant(growth::grow(growth::load_recipe("broadleaf")), swaying({.seconds = 20, .loop = true}),
                      {.format_version = version})
      .bytes;
}

struct Fidelity {
  std::vector<double> sways;  ///< Of each level: the RMS of its leaves' moves from rest.
  Errors bark;                ///< Of level 0's rings, from the curves that the player gives.
};

Fidelity fidelity_of(const Bytes& bytes) {
  Decoder decoder;
  feed_whole(bytes, decoder);
  Figure figure(decoder);
  figure.update();
  const ControlPoints controls(decoder.plant());
  const PlantGeometry geometry = geometry_of(*decoder.header(), decoder.plant(), controls);
  const PlantCover cover = cover_of(*decoder.header(), controls, geometry, 0);
  Fidelity found;
  std::vector<Point> drawn, curves, posed;
  for (std::uint32_t index = 0; index < figure.level_count(); ++index) {
    const FigureLevel& level = figure.level(index);
    Player player(decoder);
    FigurePlayer copy(figure, player);
    std::vector<Point> rests, moved;
    for (int step = 0; step < 20; ++step) {
      const std::span matrices = copy.advance(1, index);
      const auto skinned = [&](std::size_t vertex, Vec3 place) {
        return to_point(affine_of(matrices[level.joints[vertex][0]]).point(place));
      };
      for (std::size_t i = level.part_ends[0]; i < level.part_ends[1]; i += 12) {
        rests.push_back(level.positions[level.indices[i]]);
        moved.push_back(skinned(level.indices[i], to_vec(rests.back())));
      }
      controls.pose(player.pose(), posed);
      for (std::size_t i = 0; index == 0 && i < cover.bark_vertices; ++i) {
        drawn.push_back(skinned(i, controls.position(*cover.anchors[i])));
        curves.push_back(to_point(ControlPoints::position_among(posed, *cover.anchors[i])));
      }
    }
    found.sways.push_back(errors_between(rests, moved).rms);
  }
  found.bark = errors_between(drawn, curves);
  return found;
}

void report_engine_frames(const Bytes& bytes) {
  constexpr int frames = 60;
  start_table(
      "A frame for an engine",
      "One grown broadleaf through the C interface at 60 Hz: the least time of seven runs of 60 frames, and "
      "the bytes that go to the GPU in each. Tubes are aspen_advance and aspen_tube_mesh at 5 mm.",
      {"what", "triangles", "joints", "time", "over tubes", "bytes", "over tubes", "leaves' sway"});
  const std::unique_ptr<aspen_stream, decltype(&aspen_destroy)> owner(aspen_create(0), aspen_destroy);
  aspen_stream* const stream = owner.get();
  const auto check = [&](aspen_status status) {
    if (status != ASPEN_OK) throw Error(aspen_error(stream));
  };
  aspen_info info;
  aspen_figure figure;
  aspen_mesh tubes;
  check(aspen_feed(stream, bytes.data(), bytes.size()));
  check(aspen_get_info(stream, &info));
  check(aspen_update_figure(stream, &figure));
  std::vector<float> pose(3 * info.track_count);
  std::vector<std::function<void()>> jobs{[&] {
    for (int frame = 0; frame < frames; ++frame) {
      check(aspen_advance(stream, 1.0 / frames, 0, pose.data(), info.track_count));
      check(aspen_tube_mesh(stream, pose.data(), info.track_count, 0.005, &tubes));
    }
  }};
  const aspen_wind wind{{0, 12, 0}, 1, {}};
  // The last is level 0 again, in another wind.
  for (std::uint32_t row = 0; row <= figure.level_count; ++row) {
    jobs.emplace_back([&, row] {
      const float* matrices = nullptr;
      check(aspen_set_wind(stream, row == figure.level_count ? &wind : nullptr, nullptr));
      for (int frame = 0; frame < frames; ++frame)
        check(aspen_advance_figure(stream, 1.0 / frames, 0, row % figure.level_count, &matrices));
    });
  }
  const std::vector<double> times = least_times(jobs, 7);
  const auto [sways, bark] = fidelity_of(bytes);
  const std::uint64_t tube_bytes = tubes.vertex_count * 6 * sizeof(float);
  const auto microseconds = [](double seconds) { return grouped(std::lround(1e6 * seconds)) + " µs"; };
  const auto share = [](double part, double whole) { return fmt::format("{:.2g}", part / whole); };
  print_row({"Bare tubes", grouped(tubes.index_count / 3), "", microseconds(times[0] / frames), "1",
             grouped(tube_bytes), "1", ""});
  for (std::uint32_t row = 0; row <= figure.level_count; ++row) {
    aspen_level level;
    check(aspen_get_level(stream, row % figure.level_count, &level));
    const std::uint64_t joint_bytes = level.joint_count * 16 * sizeof(float);
    print_row({row < figure.level_count ? fmt::format("Level {}", row) : "Level 0, in another wind",
               grouped(level.index_count / 3), grouped(level.joint_count),
               microseconds(times[row + 1] / frames), share(times[row + 1], times[0]), grouped(joint_bytes),
               share(joint_bytes, tube_bytes),
               row < figure.level_count ? fmt::format("{:.0f} cm", 100 * sways[row]) : ""});
  }
  fmt::print("\nLevel 0's bark strays from the player's curves by {:.2f} mm RMS, and by {:.1f} mm at most.\n",
             1000 * bark.rms, 1000 * bark.largest);
}

}  // namespace

void report_scenes(Inputs& /*inputs*/) {
  const Bytes bytes = grown_broadleaf(format_version);
  report_engine_frames(bytes);
  const std::filesystem::path build = std::filesystem::path(ASPEN_PROGRAM).parent_path(),
                              folder = build / "scenes";
  std::filesystem::create_directories(folder);
  write_aspen(folder / "tree.aspen", bytes);
  write_aspen(folder / "tree_1.aspen", grown_broadleaf(1));
  start_table(
      "Scenes in three.js",
      "The same tree under this package and release 1.0's, in Chromium at 1920 by 1080. Memory is that of "
      "the "
      "page's and the GPU's processes. Times are the processor's, for the page and its worker together: the "
      "least of five runs. Draw calls include shadows, and are made but not carried out.",
      {"scene", "requests", "memory", "over one model", "less an empty page", "an update", "over one in 1.0",
       "with drawing", "over one in 1.0", "draw calls", "triangles"});
  const std::string script = ASPEN_SOURCE_DIR "/tools/bench/scenes.mjs";
  fmt::print("{}", output_of({"node", script, ASPEN_PROGRAM, folder, build / "release-1.0"}));
}

}  // namespace aspen::bench
