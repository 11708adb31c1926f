#include <fmt/format.h>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/plants.h"
#include "codec/encode/format_length.h"
#include "formats/aspen_file.h"
#include "tools/bench/peers.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

constexpr int rounds = 15;

}  // namespace

void report_decoding(Inputs& inputs) {
  MovingInput& input = inputs.moving();
  const Recording& clip = input.motion;
  const Bytes& bytes = encoded(input);
  const Packed plain =
      fastest("meshoptimizer", meshoptimizer(clip, input.tolerance, false), clip, input.tolerance);
  const Packed zipped =
      fastest("meshoptimizer + zlib", meshoptimizer(clip, input.tolerance, true), clip, input.tolerance);
  const Packed blocks = fastest("zfp", zfp(clip, input.tolerance), clip, input.tolerance);
  const Packed deltas = fastest("delta + xz", {baseline(input).packed}, clip, input.tolerance);
  Decoder fed;
  feed_whole(bytes, fed);
  std::vector<Point> frames(clip.points.size());

  std::vector<Row> rows;
  std::vector<std::function<void()>> jobs;
  const auto add = [&](const std::string& name, std::size_t size, std::function<void()> job) {
    rows.push_back({name, grouped(size)});
    jobs.push_back(std::move(job));
    return jobs.size() - 1;
  };
  const std::size_t one = add("**Aspen**", bytes.size(), [&] { decode(bytes, frames, 1); });
  const std::size_t two = add("Aspen, two threads", bytes.size(), [&] { decode(bytes, frames, 2); });
  const std::size_t motion_one =
      add("Aspen, after `feed`", bytes.size(), [&] { decode_frames(fed, frames, 1); });
  const std::size_t motion_two =
      add("Aspen, after `feed`, two threads", bytes.size(), [&] { decode_frames(fed, frames, 2); });
  const std::size_t peer = add(plain.setting, plain.size, [&] { plain.decode(frames); });
  add("the same, without its conversion to floats", plain.size, plain.decode_integers);
  const std::size_t zipped_peer = add(zipped.setting, zipped.size, [&] { zipped.decode(frames); });
  add("the same, without its conversion to floats", zipped.size, zipped.decode_integers);
  add(blocks.setting, blocks.size, [&] { blocks.decode(frames); });
  add(deltas.setting, deltas.size, [&] { deltas.decode(frames); });
  add("memcpy", frames.size() * sizeof(Point), [&] { std::ranges::copy(clip.points, frames.begin()); });
  const std::vector<double> times = least_times(jobs, rounds);

  start_table(
      "Decoding",
      fmt::format(
          "{} at {}, from a file's bytes in memory to frame-ordered floats in a buffer that is already "
          "there. Aspen's time is a new `Decoder`, `feed` (checksums and the shape) and `decode_frames`, "
          "with all that they allocate. Peers keep their scratch memory, and meshoptimizer and zfp have "
          "their fastest layouts. One thread unless stated; the least wall time of {} rounds.",
          input.name, format_length(input.tolerance), rounds),
      {"codec", "bytes", "time", "ns a point and frame", "time / meshoptimizer",
       "time / meshoptimizer + zlib"});
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].insert(rows[i].end(), {milliseconds(times[i]), ratio(1e9 * times[i] / frames.size()),
                                   ratio(times[i] / times[peer]), ratio(times[i] / times[zipped_peer])});
    print_row(rows[i]);
  }
  fmt::print("\nTwo threads are {} times as fast as one, and {} times after `feed`.\n",
             ratio(times[one] / times[two]), ratio(times[motion_one] / times[motion_two]));
}

void report_sway(Inputs& inputs) {
  const Tree& tree = inputs.trees().front();
  const Plant plant = fitted_plant(tree.skeleton, 0.005);
  start_table("Sway",
              fmt::format("Simulating the {} ({} tracks) in a wind of 8 m/s. Times are the processor's.",
                          tree.name, grouped(plant.track_count)),
              {"clip", "time", "time / clip"});
  for (const SwayOptions& options :
       {SwayOptions{.seconds = 6}, SwayOptions{.seconds = 60}, SwayOptions{.seconds = 20, .loop = true}}) {
    const double time = processor_time([&] {
      const std::unique_ptr<Clip> clip = sway(plant, options);
      std::vector<Point> pose(plant.track_count);
      for (std::uint32_t frame = 0; frame < clip->info().frame_count; ++frame) clip->read_frame(pose);
    });
    print_row({fmt::format("{} s{}", options.seconds, options.loop ? ", a loop" : ""), milliseconds(time),
               fmt::format("{:.3f}", time / options.seconds)});
  }
}

}  // namespace aspen::bench
