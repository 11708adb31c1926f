#include <fmt/format.h>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/plants.h"
#include "codec/container/chunk.h"
#include "codec/encode/format_length.h"
#include "formats/aspen_file.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

void feed(Decoder& decoder, std::span<const std::byte> bytes) {
  if (const Result<Progress> fed = decoder.feed(bytes); !fed) throw Error(fed.error());
}

/// The shortest prefix that satisfies `is_enough`, or else the whole.
std::size_t bytes_until(std::span<const std::byte> bytes,
                        const std::function<bool(const Decoder&)>& is_enough) {
  Decoder decoder;
  std::size_t size = 0;
  do {
    const std::size_t chunk = parse_chunk(bytes.subspan(size)).size;
    feed(decoder, bytes.subspan(size, chunk));
    size += chunk;
  } while (size < bytes.size() && !is_enough(decoder));
  return size;
}

/// How much of the tracks' sway about their mean places `rough` misses: 1 when they stand still, 0 at best.
double missed_sway(const Recording& rough, const Recording& whole, const std::vector<std::uint32_t>& tracks) {
  const auto spread = [&](auto signal) {
    double total = 0;
    for (const std::uint32_t track : tracks) {
      Vec3 sum;
      for (std::uint32_t frame = 0; frame < whole.info.frame_count; ++frame) {
        const Vec3 value = signal(frame, track);
        sum += value;
        total += dot(value, value);
      }
      total -= dot(sum, sum) / whole.info.frame_count;
    }
    return std::max(total, 0.0);
  };
  const auto truth = [&](std::size_t frame, std::size_t track) { return to_vec(whole.frame(frame)[track]); };
  const auto error = [&](std::size_t frame, std::size_t track) {
    return to_vec(rough.frame(frame)[track]) - truth(frame, track);
  };
  return std::sqrt(spread(error) / spread(truth));
}

void print_first_limbs(const std::string& name, const Bytes& bytes) {
  constexpr double limb_share = 0.25;
  constexpr std::size_t first_bytes = 4096;
  Decoder whole;
  feed_whole(bytes, whole);
  const std::vector<Branch>& branches = whole.plant().branches;
  std::vector<std::uint32_t> tracks;
  std::size_t limb_count = 0;
  std::size_t last_limb = 0;
  for (std::size_t i = 0; i < branches.size(); ++i) {
    if (radius_at(branches[i], 0) < limb_share * radius_at(branches[0], 0)) continue;
    ++limb_count;
    last_limb = i;
    tracks.insert(tracks.end(), branches[i].tracks.begin() + 1, branches[i].tracks.end());
  }
  const Recording truth = record(*decoded_clip(whole));
  const auto stand = [&](const Decoder& decoder) { return decoder.plant().branches.size() > last_limb; };
  const auto missed = [&](const Decoder& decoder) {
    return missed_sway(record(*decoded_clip(decoder)), truth, tracks);
  };
  const auto sway_within = [&](double share) {
    return grouped(bytes_until(
        bytes, [&](const Decoder& decoder) { return stand(decoder) && missed(decoder) <= share; }));
  };
  Decoder early;
  feed(early, std::span(bytes).first(std::min(first_bytes, bytes.size())));
  print_row({name, grouped(limb_count), grouped(bytes_until(bytes, stand)), sway_within(0.9),
             sway_within(0.5), grouped(early.plant().branches.size()),
             fmt::format("{:.0f}%", 100 * missed(early))});
}

}  // namespace

void report_prefixes(Inputs& inputs) {
  constexpr double wanted_rms = 0.01;
  start_table("Prefixes", "RMS error over every track and frame of the input, from the start of the file.",
              {"input", "first sixteenth", "first quarter", "first half", "whole", "bytes to reach 10 mm"});
  for (std::size_t i = 0; i < inputs.moving_count(); ++i) {
    MovingInput& input = inputs.moving(i);
    const std::span bytes(encoded(input));
    std::vector<Point> frames(input.motion.points.size());
    const auto rms = [&](const Decoder& decoder) {
      decode_frames(decoder, frames, 0);
      return errors_between(frames, input.motion.points).rms;
    };
    Row row{input.name};
    for (const std::size_t parts : {16, 4, 2, 1}) {
      Decoder decoder;
      feed(decoder, bytes.first(bytes.size() / parts));
      row.push_back(decoder.header() == nullptr ? "–" : format_length(rms(decoder)));
    }
    const std::size_t size =
        bytes_until(bytes, [&](const Decoder& decoder) { return rms(decoder) <= wanted_rms; });
    row.push_back(fmt::format("{} ({:.0f}%)", grouped(size), 100.0 * size / bytes.size()));
    print_row(row);
  }
}

void report_first_limbs(Inputs& inputs) {
  start_table(
      "The first bytes",
      "Bytes before the trunk and the main limbs stand and sway. A main limb starts with at least a "
      "quarter of the trunk's radius. The sway that is missed is the RMS error of their movement about "
      "their mean places, over the whole clip, as a share of that movement: 100% while they stand still.",
      {"input", "trunk and limbs", "they stand", "they sway (90% missed)", "they sway well (50% missed)",
       "branches at 4,096 bytes", "missed at 4,096 bytes"});
  print_first_limbs(inputs.moving().name, encoded(inputs.moving()));
  const Tree& tree = inputs.trees().front();
  print_first_limbs(tree.name + ", 8 m/s, a loop of 20 s",
                    encode_plant(tree.skeleton, swaying({.seconds = 20, .loop = true}), {}).bytes);
}

}  // namespace aspen::bench
