// This runs on code built with ThreadSanitizer, which fails the program if it sees a race.

#include <cstdio>
#include <deque>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "aspen/figure.h"
#include "codec/encode/parallel.h"
#include "stream/udp/udp_download.h"
#include "tests/animation/kit/streams.h"
#include "tests/forest/stands.h"
#include "tests/formats/scratch_folder.h"

namespace aspen {
namespace {

constexpr unsigned threads = 4;

void require(bool promise, const char* what) {
  if (!promise) throw std::logic_error(what);
}

void decode_in_parallel(const Encoded& encoded) {
  Decoder decoder;
  require(static_cast<bool>(decoder.feed(encoded.bytes)), "the stream does not decode");
  const Header& header = encoded.header;
  require(segment_count(header) > 1, "one segment leaves the other threads nothing to do");
  std::vector<Point> frames(std::size_t{header.frame_count} * header.track_count);
  decode_frames(decoder, frames, threads);
  // A game may pose many copies of one plant at once.
  parallel_for(threads, threads, [&](std::size_t frame) {
    std::vector<Point> pose(header.track_count);
    Player(decoder).sample(frame / static_cast<double>(header.fps), pose);
    require(largest_distance(pose, std::span(frames).subspan(frame * pose.size(), pose.size())) < 1e-5,
            "a player differs from decode_frames");
  });
}

/// Players share what they decode, and the game feeds the decoder between its frames.
void play_in_parallel(const Sample& sample) {
  Decoder decoder;
  Figure figure(decoder);
  std::deque<Player> players;
  for (unsigned i = 0; i < 2 * threads; ++i) {
    Player& player = players.emplace_back(decoder);
    player.seek(1.3 * i);
    player.set_speed(i % 3 == 0 ? -4 : 3);
  }
  std::span rest(sample.bytes);
  for (unsigned round = 0; round < 12; ++round) {
    const std::size_t size = std::min(rest.size(), sample.bytes.size() / 8);
    require(static_cast<bool>(decoder.feed(rest.first(size))), "the stream does not decode");
    rest = rest.subspan(size);
    figure.update();
    parallel_for(players.size(), threads, [&](std::size_t i) {
      players[i].set_tiers(round < 10 && (i + round) % 3 == 0 ? 1 : all_tiers);
      for (int call = 0; call < 15; ++call) players[i].advance(0.05);
      Player passing(decoder);
      require(FigurePlayer(figure, passing).advance(0.7 * round, 3 + i % 2).size() ==
                  figure.level(3 + i % 2).joint_count,
              "a level that two threads have made differs from its pose");
    });
  }
  for (const Player& player : players) {
    require(largest_distance(player.pose(), pose_at(sample.motion, 30 * player.time())) <
                1.01 * Sample::tolerance,
            "a player differs from the input");
  }
}

/// Each encoder has threads of its own too, as when a stand's models are made. They go first, so that they
/// meet in whatever is set up on first use.
void encode_in_parallel() {
  const EncodeOptions options{.motion_tolerance = 0.01, .effort = 2, .threads = threads};
  const Mesh mesh = random_mesh(1, 16);
  const Recording cache = random_motion(1, mesh.vertices, 170, Motion::smooth);
  Recording sway;
  const Animator animate = [&](const Plant& plant) {
    std::vector<Vec3> rest;
    for (const Point point : rest_pose(plant)) rest.push_back(to_vec(point));
    sway = random_motion(2, rest, 170, Motion::smooth);
    return replay(sway);
  };
  std::array<Encoded, 3> encoded;
  parallel_for(encoded.size(), threads, [&](std::size_t i) {
    encoded[i] = i == 0 ? encode_plant(random_skeleton(2, 4), animate, options)
                        : encode_mesh(mesh, replay(cache).get(), options);
  });
  require(encoded[1].bytes == encoded[2].bytes, "two encoders differ on one input");
  decode_in_parallel(encoded[0]);
  decode_in_parallel(encoded[1]);
}

void plant_in_parallel() {
  forest::StandOptions options = forest::quick_options(4);
  options.branches = 6;
  options.encode.threads = threads;
  double done = 0;
  options.encode.on_progress = [&](double share) { done = share; };
  require(forest::stand_from(forest::inventory(20), options).manifest.pool && done == 1,
          "a stand is unfinished");
}

/// The server has a thread of its own, which starts and stops while this one uses it.
void serve_datagrams() {
  ScratchFolder folder;
  const Bytes file = mesh_sample(10, 20).bytes;
  folder.write("mesh.aspen", {reinterpret_cast<const char*>(file.data()), file.size()});
  const UdpServer server(folder.path(), {.port = 0});
  parallel_for(threads, threads, [&](std::size_t) {
    Notes notes;
    Bytes copy;
    download_datagrams(fmt::format("udp://127.0.0.1:{}/mesh.aspen", server.port()), {}, notes, &copy);
    require(copy == file, "a download differs from its file");
  });
}

void fail_in_parallel() {
  try {
    parallel_for(64, threads, [](std::size_t) { throw Error("every item fails"); });
  } catch (const Error&) {
    return;
  }
  require(false, "a failure was lost");
}

}  // namespace
}  // namespace aspen

int main() try {
  aspen::encode_in_parallel();
  aspen::play_in_parallel(aspen::mesh_sample(50, 330, aspen::Order::layers, true));
  aspen::plant_in_parallel();
  aspen::serve_datagrams();
  aspen::fail_in_parallel();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
