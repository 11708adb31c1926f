#include <fmt/format.h>

#include <cstdio>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/plants.h"
#include "aspen/player.h"
#include "codec/encode/format_length.h"
#include "formats/aspen_file.h"
#include "tools/bench/peers.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

constexpr int rounds = 15;

/// The setting that decodes fastest, verified.
Packed fastest(const std::string& peer, std::vector<Packed> settings, const MovingInput& input) {
  std::vector<Point> frames(input.motion.points.size());
  std::vector<std::function<void()>> jobs;
  jobs.reserve(settings.size());
  for (const Packed& packed : settings) jobs.emplace_back([&] { packed.decode(frames); });
  const std::vector<double> times = least_times(jobs, 5);
  Packed& best = settings[std::ranges::min_element(times) - times.begin()];
  std::ranges::fill(frames, Point{});
  best.decode(frames);
  verify(peer, frames, input.motion.points, input.tolerance);
  best.setting = peer + ", " + best.setting;
  return std::move(best);
}

/// What decode_wasm.mjs does with the viewer's module.
void sample_each_segment(const Bytes& bytes, std::span<Point> pose) {
  Decoder decoder;
  feed_whole(bytes, decoder);
  Player player(decoder);
  const Header& header = *decoder.header();
  for (std::uint32_t frame = 0; frame < header.frame_count; frame += header.segment_frames)
    player.sample(frame / double{header.fps}, pose);
}

/// The times of each `advance` at 60 Hz after the first, and the least over several plays.
std::vector<double> advance_times(const Decoder& decoder) {
  constexpr double hertz = 60;
  std::vector<double> times(static_cast<std::size_t>(duration(*decoder.header()) * hertz), INFINITY);
  for (int play = 0; play < 5; ++play) {
    Player player(decoder);
    player.advance(0);
    for (double& least : times) least = std::min(least, wall_time([&] { player.advance(1 / hertz); }));
  }
  return times;
}

}  // namespace

void report_decoding(Inputs& inputs) {
  MovingInput& input = inputs.moving();
  const Recording& clip = input.motion;
  const Bytes& bytes = encoded(input);
  const Packed plain = fastest("meshoptimizer", meshoptimizer(clip, input.tolerance, false), input);
  const Packed zipped = fastest("meshoptimizer + zlib", meshoptimizer(clip, input.tolerance, true), input);
  const Packed blocks = fastest("zfp", zfp(clip, input.tolerance), input);
  const Packed deltas = fastest("delta + xz", {baseline(input).packed}, input);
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

void report_webassembly(Inputs& inputs) {
  MovingInput& input = inputs.moving();
  const Bytes& bytes = encoded(input);
  Decoder decoder;
  feed_whole(bytes, decoder);
  const Header& header = *decoder.header();
  const ScratchFile stream;
  const ScratchFile last_pose;
  write_aspen(stream.path(), bytes);
  const std::string script = ASPEN_SOURCE_DIR "/tools/bench/decode_wasm.mjs";
  std::vector<std::string> command{"node",        script,           ASPEN_WASM,
                                   stream.path(), last_pose.path(), std::to_string(rounds)};
  for (std::uint32_t frame = 0; frame < header.frame_count; frame += header.segment_frames)
    command.push_back(fmt::format("{}", frame / double{header.fps}));
  const std::string printed = output_of(command);
  const double wasm = std::stod(printed);
  const double growing = std::stod(printed.substr(printed.find(' ')));

  std::vector<Point> pose(header.track_count);
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(last_pose.path().c_str(), "rb"), std::fclose);
  if (!file || std::fread(pose.data(), sizeof(Point), pose.size(), file.get()) != pose.size())
    throw Error("the WebAssembly module gave no pose");
  verify("WebAssembly", pose, input.motion.frame((segment_count(header) - 1) * header.segment_frames),
         input.tolerance);
  const double native = least_times({[&] { sample_each_segment(bytes, pose); }}, rounds)[0];
  start_table(
      "WebAssembly",
      fmt::format("{}. A new decoder is fed the file, and a player samples each segment once, which "
                  "decodes all of its frames to floats. The module is the viewer's own, with SIMD, under "
                  "Node. The native allocator reuses pages from round to round, so the module has its own "
                  "mapped beforehand; the last column leaves it to grow, as on a page's first load. The "
                  "least wall time of {} rounds.",
                  input.name, rounds),
      {"native", "WebAssembly", "WebAssembly / native", "WebAssembly, growing its memory"});
  print_row({milliseconds(native), milliseconds(wasm), ratio(wasm / native), milliseconds(growing)});
}

void report_playback(Inputs& inputs) {
  MovingInput& input = inputs.moving();
  Decoder decoder;
  feed_whole(encoded(input), decoder);
  const Header& header = *decoder.header();
  std::vector<Point> frames(input.motion.points.size());
  std::vector<std::function<void()>> jobs{[&] { decode_frames(decoder, frames, 1); }};
  for (std::uint32_t segment = 0; segment < segment_count(header); ++segment) {
    jobs.emplace_back([&, segment] {
      Player player(decoder);
      player.seek((segment * header.segment_frames + frames_in_segment(header, segment) / 2.0) / header.fps);
      player.advance(0);
    });
  }
  const std::vector<double> times = least_times(jobs, rounds);
  const double segment = times[0] * header.segment_frames / header.frame_count;
  std::vector<double> advances = advance_times(decoder);
  std::ranges::sort(advances);
  start_table(
      "Playback",
      fmt::format("{}, whole, with {} frames a segment. The seek is a new player's, so it also allocates "
                  "and reads the predictors. Playback is at 60 Hz. Each time is the least of several.",
                  input.name, header.segment_frames),
      {"what", "time", "in segments"});
  const auto print = [&](const char* name, double time) {
    print_row({name, milliseconds(time), fmt::format("{:.3f}", time / segment)});
  };
  print("a segment's share of `decode_frames`", segment);
  print("the slowest seek, with its `advance`", *std::max_element(times.begin() + 1, times.end()));
  print("the median `advance`", advances[advances.size() / 2]);
  print("the slowest `advance`", advances.back());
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
