// The player, as a game meets it: through the C interface, at 60 Hz.

#include <fmt/format.h>

#include <random>

#include "aspen/aspen.h"
#include "aspen/authoring/error.h"
#include "tools/bench/kit/heap_meter.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

constexpr double tick = 1.0 / 60;
constexpr auto bytes_per_tick = static_cast<std::size_t>(256'000 * tick / 8);

using Stream = std::unique_ptr<aspen_stream, decltype(&aspen_destroy)>;

/// Plays one input into a pose that the game would own.
class Game {
 public:
  explicit Game(MovingInput& input)
      : input_(input), bytes_(encoded(input)), pose_(input.motion.info.track_count) {}

  [[nodiscard]] double seconds() const {
    return (input_.motion.info.frame_count - 1) / input_.motion.info.fps;
  }
  [[nodiscard]] std::size_t ticks_in_clip() const { return static_cast<std::size_t>(seconds() / tick); }

  [[nodiscard]] Stream loaded() const {
    Stream stream(aspen_create(0), aspen_destroy);
    check(stream, aspen_feed(stream.get(), bytes_.data(), bytes_.size()));
    return stream;
  }

  void advance(const Stream& stream, double elapsed = tick) {
    check(stream, aspen_advance(stream.get(), elapsed, 0, &pose_[0].x, pose_.size()));
  }

  /// Starts again at the end, since the clips are not loops.
  void play_on(const Stream& stream) {
    aspen_progress progress;
    aspen_get_progress(stream.get(), &progress);
    if (progress.time >= seconds()) aspen_seek(stream.get(), 0);
    advance(stream);
  }

  /// Plays while the file arrives, and on to the end. Lowers each of `times` to what that frame took.
  void stream_in(std::vector<double>& times) {
    const Stream stream(aspen_create(0), aspen_destroy);
    std::span rest(bytes_);
    for (double& least : times) {
      least = std::min(least, wall_time([&] {
                         const std::size_t size = std::min(bytes_per_tick, rest.size());
                         check(stream, aspen_feed(stream.get(), rest.data(), size));
                         rest = rest.subspan(size);
                         advance(stream);
                       }));
    }
    verify("the player", pose_, input_.motion.frame(input_.motion.info.frame_count - 1), input_.tolerance);
  }

  [[nodiscard]] std::size_t ticks_to_stream() const {
    return std::max(bytes_.size() / bytes_per_tick, ticks_in_clip()) + 60;
  }

  /// The tiers that come nearest to holding this share of the tracks.
  [[nodiscard]] aspen_detail detail(const Stream& stream, double share) const {
    const auto miss = [&](const aspen_detail& each) {
      return std::abs(each.track_count - share * static_cast<double>(pose_.size()));
    };
    aspen_detail best{}, next{};
    do {
      best = next;
      check(stream, aspen_get_detail(stream.get(), best.tiers + 1, &next));
    } while (best.tiers == 0 || miss(next) < miss(best));
    return best;
  }

 private:
  static void check(const Stream& stream, aspen_status status) {
    if (status != ASPEN_OK) throw Error(aspen_error(stream.get()));
  }

  const MovingInput& input_;
  const Bytes& bytes_;
  std::vector<Point> pose_;
};

Stream shared(const Stream& stream) { return {aspen_share(stream.get()), aspen_destroy}; }

/// A table's column, with the name of each figure.
using Figures = std::vector<std::pair<std::string, std::string>>;

void add_loading(MovingInput& input, Figures& figures) {
  Game game(input);
  std::vector<double> times(game.ticks_to_stream(), INFINITY);
  std::vector<Point> copy(input.motion.points.size());
  double copying = INFINITY, peak = 0;
  for (int round = 0; round < rounds_for(input); ++round) {
    copying = std::min(copying, wall_time([&] { std::ranges::copy(input.motion.points, copy.begin()); }));
    const HeapMeter heap;
    game.stream_in(times);
    peak = static_cast<double>(heap.peak());
  }
  const double worst = std::ranges::max(times);
  figures.insert(figures.end(), {{"Peak heap, loading and playing", megabytes(peak)},
                                 {"The worst frame at 256 kbit/s, with `feed`", milliseconds(worst)},
                                 {"The same, over a memcpy of the raw clip", ratio(worst / copying)}});
}

void add_decoding(MovingInput& input, Figures& figures) {
  const Bytes& bytes = encoded(input);
  const Packed peer = fastest("meshoptimizer", meshoptimizer(input.motion, input.tolerance, false),
                              input.motion, input.tolerance);
  std::vector<Point> frames(input.motion.points.size());
  const std::vector<double> times = least_times(
      {[&] { decode(bytes, frames, 1); }, [&] { decode(bytes, frames, 2); }, [&] { peer.decode(frames); }},
      3 * rounds_for(input));
  figures.insert(figures.end(), {{"From bytes to all frames, over meshoptimizer", ratio(times[0] / times[2])},
                                 {"Two threads over one", ratio(times[0] / times[1])}});
}

void add_playing(MovingInput& input, Figures& figures) {
  Game game(input);
  const std::size_t ticks = game.ticks_in_clip();
  const aspen_detail quarter = game.detail(game.loaded(), 0.25);
  // Each has a file of its own, and leaves out its first frame, which is a seek.
  const auto mean_frame = [&](std::uint32_t tiers, double speed) {
    const Stream stream = game.loaded();
    const auto count = static_cast<std::size_t>(static_cast<double>(ticks) / std::abs(speed));
    aspen_set_tiers(stream.get(), tiers);
    aspen_set_speed(stream.get(), speed);
    aspen_seek(stream.get(), speed < 0 ? game.seconds() : 0);
    game.advance(stream, 0);
    return wall_time([&] {
             for (std::size_t i = 0; i < count; ++i) game.advance(stream);
           }) /
           static_cast<double>(count);
  };
  double first_pose = INFINITY, seek = INFINITY;
  std::array<double, 4> frames{INFINITY, INFINITY, INFINITY, INFINITY};
  for (int round = 0; round < rounds_for(input); ++round) {
    const std::array now{mean_frame(ASPEN_ALL_TIERS, 1), mean_frame(quarter.tiers, 1),
                         mean_frame(ASPEN_ALL_TIERS, -1), mean_frame(ASPEN_ALL_TIERS, 16)};
    for (std::size_t i = 0; i < now.size(); ++i) frames[i] = std::min(frames[i], now[i]);
    const Stream stream = game.loaded();
    first_pose = std::min(first_pose, wall_time([&] { game.advance(stream, 0); }));
    constexpr int seeks = 50;
    std::mt19937 random(1);
    seek = std::min(seek, wall_time([&] {
                            for (int i = 0; i < seeks; ++i) {
                              aspen_seek(stream.get(), 0x1p-32 * random() * game.seconds());
                              game.advance(stream, 0);
                            }
                          }) / seeks);
  }

  std::array<Stream, 2> streams{game.loaded(), Stream(nullptr, aspen_destroy)};
  for (std::size_t i = 0; i < ticks / 2; ++i) game.play_on(streams[0]);
  const HeapMeter heap;
  streams[1] = shared(streams[0]);
  for (std::size_t i = 0; i < 2 * ticks; ++i) game.play_on(streams[i % 2]);

  const auto microseconds = [](double time) { return fmt::format("{:.1f} µs", 1e6 * time); };
  figures.insert(figures.end(), {{"Heap for a second playhead", megabytes(static_cast<double>(heap.peak()))},
                                 {"A frame, playing forward", microseconds(frames[0])},
                                 {"The first quarter of the tracks, over all",
                                  fmt::format("{} for {:.0f}%", ratio(frames[1] / frames[0]),
                                              100.0 * quarter.track_count / input.motion.info.track_count)},
                                 {"A frame, playing backward", microseconds(frames[2])},
                                 {"A frame at 16 times the speed", microseconds(frames[3])},
                                 {"A seek to a random time", microseconds(seek)},
                                 {"The first pose, or a seek to a segment group that is not held",
                                  milliseconds(first_pose)}});
}

/// The time of a frame for all, and the heap.
Row play_many(MovingInput& input, std::size_t count, bool spreads_detail, bool keeps_clip) {
  Game game(input);
  const HeapMeter heap;
  std::vector<Stream> streams;
  streams.push_back(game.loaded());
  if (keeps_clip) aspen_keep_frames(streams[0].get(), UINT64_MAX);
  while (streams.size() < count) streams.push_back(shared(streams[0]));
  std::mt19937 random(1);
  for (std::size_t i = 0; i < count; ++i) {
    aspen_seek(streams[i].get(), 0x1p-32 * random() * game.seconds());
    // In a stand seen from within, the number of trees up to a distance grows as each one's area on screen
    // falls.
    if (spreads_detail)
      aspen_set_tiers(streams[i].get(), game.detail(streams[i], std::min(1.0, 10.0 / (i + 1.0))).tiers);
  }
  double least = INFINITY;
  for (int round = 0; round < 3; ++round) {
    least = std::min(least, processor_time([&] {
                       for (std::size_t i = 0; i < game.ticks_in_clip(); ++i) {
                         for (const Stream& stream : streams) game.play_on(stream);
                       }
                     }));
  }
  return {fmt::format("{:.3g} ms", 1e3 * least / static_cast<double>(game.ticks_in_clip())),
          megabytes(static_cast<double>(heap.peak()))};
}

}  // namespace

void report_playback(Inputs& inputs) {
  Row head{"what"};
  std::vector<Row> rows;
  for (MovingInput* input : inputs.played()) {
    head.push_back(input->name);
    Figures figures;
    for (const auto add : {add_loading, add_decoding, add_playing}) add(*input, figures);
    for (std::size_t i = 0; i < figures.size(); ++i) {
      if (i == rows.size()) rows.push_back({figures[i].first});
      rows[i].push_back(figures[i].second);
    }
  }
  start_table(
      "Playback",
      "Through the C interface at 60 Hz, on one thread. Each time is the least of several plays, and a "
      "frame's is the mean over the clip, with its decoding. Heap is all that `new` holds, with the "
      "file's own bytes. The level of detail is the tiers that come nearest to a quarter of the tracks. "
      "All frames are decoded as in the table of decoding.",
      head);
  for (const Row& row : rows) print_row(row);
}

void report_playheads(Inputs& inputs) {
  MovingInput& input = inputs.moving();
  start_table(
      "Many playheads",
      fmt::format("{} at random times, sharing one file, through the C interface at 60 Hz. Times are "
                  "the processor's, for one frame of them all. With a spread of detail the nearest "
                  "ten are whole, and tree n has about 10 / n of its tracks, as its area on screen "
                  "falls.",
                  input.name),
      {"playheads", "all whole", "heap", "a spread of detail", "heap", "the same, keeping the clip", "heap"});
  for (const std::size_t count : {1, 50, 1000}) {
    Row row{grouped(count)};
    for (const auto& [spreads_detail, keeps_clip] : {std::pair{false, false}, {true, false}, {true, true}}) {
      for (const std::string& figure : play_many(input, count, spreads_detail, keeps_clip))
        row.push_back(figure);
    }
    print_row(row);
  }
}

}  // namespace aspen::bench
