#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "animation/geometry/anchor.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "formats/io/output_file.h"
#include "platform/process.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

constexpr std::uint32_t spruce_cylinders = 22'130;

double least_processor_time(const std::function<void()>& work) {
  const auto afresh = [&] {
    // Otherwise a small input would find its memory mapped by the run before, and a large one would not.
    platform::trim_heap();
    return processor_time(work);
  };
  return std::min({afresh(), afresh(), afresh()});
}

/// Shoots of 20 cylinders, each borne on some earlier cylinder and a little apart from it, as in a scan.
void write_table(const std::filesystem::path& path, std::uint32_t rows) {
  OutputFile file(path);
  file.write("ID,parentID,startX,startY,startZ,endX,endY,endZ,radius\n");
  std::vector<Vec3> ends;
  Vec3 heading{0, 0, 1};
  for (std::uint32_t row = 0; row < rows; ++row) {
    const bool forks = row > 0 && row % 20 == 0;
    const int parent = forks ? static_cast<int>(scatter(row, 3) * row) : static_cast<int>(row) - 1;
    const Vec3 chance{scatter(row, 0) - 0.5, scatter(row, 1) - 0.5, scatter(row, 2) - 0.4};
    heading = normalized(heading + chance * (forks ? 4 : 0.3));
    const Vec3 start = row == 0 ? Vec3{} : ends[parent] + heading * (forks ? 0.01 : 0);
    const Vec3 end = ends.emplace_back(start + heading * 0.1);
    file.write(fmt::format("{},{},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.5f}\n", row, parent, start.x,
                           start.y, start.z, end.x, end.y, end.z, 0.3 / std::cbrt(20.0 + row)));
  }
  file.commit();
}

double reading_time(const std::filesystem::path& path, Source& source) {
  return least_processor_time([&] {
    Notes notes;
    source = read_source(path, {}, {}, notes);
  });
}

/// Of a made-up table.
double reading_time(std::uint32_t rows, Source& source) {
  const ScratchFile table(".csv");
  write_table(table.path(), rows);
  return reading_time(table.path(), source);
}

/// Of a trunk with so many twigs, and a point for each, as it arrives a chunk at a time.
double feeding_time(std::uint32_t twigs) {
  Skeleton skeleton{{Axis{}}};
  std::uint32_t vertex = 0;
  const auto add_point = [&](Axis& axis, Vec3 point, double radius) {
    axis.points.push_back(point);
    axis.radii.push_back(radius);
    axis.vertices.push_back(vertex++);
  };
  for (std::uint32_t i = 0; i < twigs; ++i) add_point(skeleton.axes[0], {0, 0, 0.01 * i}, 0.1);
  for (std::uint32_t i = 0; i < twigs; ++i)
    add_point(skeleton.axes.emplace_back(Axis{0, 1.0 * i}),
              {scatter(i, 0) - 0.5, scatter(i, 1) - 0.5, 0.01 * i}, 0.005);
  Recording still{{vertex, 1}};
  for (const Axis& axis : skeleton.axes)
    std::ranges::transform(axis.points, std::back_inserter(still.points), to_point);
  const Bytes bytes = encode_plant(skeleton, *replay(still), {.motion_tolerance = 0.01, .effort = 1}).bytes;
  return least_processor_time([&] {
    Decoder decoder;
    for (std::size_t at = 0; at < bytes.size(); at += 1000) {
      if (const auto fed =
              decoder.feed(std::span(bytes).subspan(at, std::min<std::size_t>(1000, bytes.size() - at)));
          !fed)
        throw Error(fed.error());
    }
  });
}

}  // namespace

void report_reading(Inputs& inputs) {
  start_table("Reading",
              "Processor time on one thread, the least of three runs, each on memory that is not yet mapped.",
              {"what", "time", "against", "time", "ratio"});
  Source source;
  const auto row = [](const std::string& what, double time, const std::string& against, double other) {
    print_row({what, milliseconds(time), against, milliseconds(other), ratio(time / other)});
  };
  const double longer = reading_time(10 * spruce_cylinders, source),
               shorter = reading_time(spruce_cylinders, source);
  const double scan =
      inputs.are_real()
          ? reading_time(ASPEN_SOURCE_DIR "/../shared/data/plants/rct_spruce_1_raycloud_trees.txt", source)
          : shorter;
  row(fmt::format("Reading {} of {} cylinders", inputs.are_real() ? "the spruce" : "a table",
                  grouped(spruce_cylinders)),
      scan, "Encoding its shape", least_processor_time([&] { encode_source(source, {}, {.threads = 1}); }));
  row(fmt::format("Reading a table of {} rows", grouped(10 * spruce_cylinders)), longer, "A tenth as many",
      shorter);
  row("Feeding a decoder a trunk with 50,000 twigs", feeding_time(50'000), "A tenth as many",
      feeding_time(5000));
}

}  // namespace aspen::bench
