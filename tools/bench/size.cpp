#include <fmt/format.h>

#include "codec/encode/format_length.h"
#include "tools/bench/peers.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

/// The size at the best of a peer's settings.
std::size_t smallest(const std::string& peer, const std::vector<Packed>& settings, const MovingInput& input) {
  const Packed& best = *std::ranges::min_element(settings, {}, &Packed::size);
  std::vector<Point> frames(input.motion.points.size());
  best.decode(frames);
  verify(peer + " on " + input.name, frames, input.motion.points, input.tolerance);
  return best.size;
}

}  // namespace

void report_size(Inputs& inputs) {
  start_table(
      "Size",
      "Bytes within the same Euclidean bound, verified by decoding. Aspen's are the whole file, with the "
      "shape. A peer's are the motion alone, after a first frame that it gets for nothing, in the best of "
      "several array layouts. Quoted sizes were not measured in this run.",
      {"input", "bound", "raw", "Aspen", "best peer / Aspen", "delta + xz", "meshoptimizer + zlib",
       "meshoptimizer", "zfp", "SZ3 3.3 (quoted)", "SPERR 0.8 (quoted)", "ACL 2.1 (quoted)"});
  for (std::size_t i = 0; i < inputs.moving_count(); ++i) {
    MovingInput& input = inputs.moving(i);
    const Recording& clip = input.motion;
    const double bound = input.tolerance;
    std::vector<std::size_t> peers{smallest("delta + xz", {baseline(input).packed}, input),
                                   smallest("meshoptimizer + zlib", meshoptimizer(clip, bound, true), input),
                                   smallest("meshoptimizer", meshoptimizer(clip, bound, false), input),
                                   smallest("zfp", zfp(clip, bound), input)};
    if (input.quoted) peers.insert(peers.end(), {input.quoted->sz3, input.quoted->sperr, input.quoted->acl});
    const std::size_t ours = encoded(input).size();
    Row row{input.name, format_length(bound), grouped(clip.points.size() * sizeof(Point)),
            "**" + grouped(ours) + "**", ratio(1.0 * std::ranges::min(peers) / ours)};
    for (const std::size_t size : peers) row.push_back(grouped(size));
    if (!input.quoted) row.insert(row.end(), 3, "–");
    print_row(row);
  }
}

void report_effort(Inputs& inputs) {
  MovingInput& input = inputs.moving();
  start_table(
      "Encoding",
      fmt::format("{} at {}, from floats in memory to bytes, on one thread. Times are the processor's, "
                  "from one run. Aspen's include the shape, and its own check by decoding.",
                  input.name, format_length(input.tolerance)),
      {"codec", "bytes", "time", "time / delta + xz"});
  const auto& [peer, peer_time] = baseline(input);
  print_row(
      {"delta + xz", grouped(smallest("delta + xz", {peer}, input)), milliseconds(peer_time), ratio(1)});
  for (int effort = 1; effort <= 9; ++effort) {
    Bytes bytes;
    const double time = processor_time([&] { bytes = encode(input, {.effort = effort, .threads = 1}); });
    verify(input, bytes);
    print_row(
        {fmt::format("Aspen, effort {}{}", effort, effort == EncodeOptions{}.effort ? " (default)" : ""),
         grouped(bytes.size()), milliseconds(time), ratio(time / peer_time)});
  }
}

}  // namespace aspen::bench
