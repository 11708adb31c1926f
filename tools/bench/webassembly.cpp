#include <fmt/format.h>

#include <fstream>

#include "aspen/authoring/error.h"
#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

/// What decode_wasm.mjs does with the viewer's module.
void sample_frames(const Bytes& bytes, std::uint32_t count, std::span<Point> pose) {
  Decoder decoder;
  feed_whole(bytes, decoder);
  Player player(decoder);
  for (std::uint32_t frame = 0; frame < count; ++frame)
    player.sample(frame / double{decoder.header()->fps}, pose);
}

void print_times(MovingInput& input, std::uint32_t frame_count) {
  const Bytes& bytes = encoded(input);
  const ScratchFile stream, last_pose;
  write_aspen(stream.path(), bytes);
  std::vector<Point> pose(input.motion.info.track_count);
  const std::string script = ASPEN_SOURCE_DIR "/tools/bench/decode_wasm.mjs";
  const int rounds = rounds_for(input);
  double native = INFINITY, wasm = INFINITY;
  // They take turns, so that a busy spell does not fall on one alone.
  for (int turn = 0; turn < 3; ++turn) {
    native = std::min(native, least_times({[&] { sample_frames(bytes, frame_count, pose); }}, rounds)[0]);
    wasm = std::min(wasm, std::stod(output_of({"node", script, ASPEN_WASM, stream.path(), last_pose.path(),
                                               std::to_string(rounds), std::to_string(frame_count),
                                               fmt::format("{}", input.motion.info.fps)})));
  }
  if (!std::ifstream(last_pose.path(), std::ios::binary)
           .read(reinterpret_cast<char*>(pose.data()),
                 static_cast<std::streamsize>(std::span(pose).size_bytes())))
    throw Error("the WebAssembly module gave no pose");
  verify("WebAssembly", pose, input.motion.frame(frame_count - 1), input.tolerance);
  print_row({input.name, frame_count == 1 ? "the first" : "all", milliseconds(native), milliseconds(wasm),
             ratio(wasm / native)});
}

}  // namespace

void report_webassembly(Inputs& inputs) {
  start_table(
      "WebAssembly",
      "A new decoder is fed the file, and a player samples its frames in turn. The module is the npm "
      "package's, under Node. Each round has a new instance, which grows its memory as on a page's "
      "first load, while the native allocator reuses its pages. The least wall time of several rounds.",
      {"input", "frames", "native", "WebAssembly", "WebAssembly / native"});
  for (MovingInput* input : inputs.played()) {
    for (const std::uint32_t frame_count : {1U, input->motion.info.frame_count})
      print_times(*input, frame_count);
  }
}

}  // namespace aspen::bench
