#include <fmt/format.h>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "aspen/authoring/trees.h"
#include "codec/container/chunk.h"
#include "codec/encode/format_length.h"
#include "formats/aspen_file.h"
#include "tools/bench/kit/artists_trees.h"
#include "tools/bench/kit/silhouette.h"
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

/// Empty before there is anything to draw.
std::vector<bool> silhouette_in(const Decoder& decoder) {
  Figure figure(decoder);
  return figure.update() ? silhouette_of(figure, *decoder.header()) : std::vector<bool>();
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
             fmt::format("{:.0f}%", 100 * missed(early)),
             ratio(overlap(silhouette_in(early), silhouette_in(whole)))});
}

double rms_of(const Decoder& decoder, const MovingInput& input, std::vector<Point>& frames) {
  frames.resize(input.motion.points.size());
  decode_frames(decoder, frames, 0);
  return errors_between(frames, input.motion.points).rms;
}

void report_streaming_costs(Inputs& inputs) {
  start_table(
      "A prefix against a file made for its quality",
      "The bytes that a prefix needs for the RMS error of a file at so many times both tolerances, over "
      "that file's.",
      {"input", "4 times", "16 times", "64 times"});
  std::vector<Point> frames;
  for (std::size_t i = 0; i < inputs.moving_count(); ++i) {
    MovingInput& input = inputs.moving(i);
    Row row{input.name};
    for (const double scale : {4, 16, 64}) {
      const Bytes coarse = encode(
          input, {.shape_tolerance = scale * input.tolerance, .motion_tolerance = scale * input.tolerance});
      Decoder decoder;
      feed(decoder, coarse);
      const double wanted = rms_of(decoder, input, frames);
      const std::size_t size = bytes_until(
          encoded(input), [&](const Decoder& fed) { return rms_of(fed, input, frames) <= wanted; });
      row.push_back(fmt::format("{} ({} / {})", ratio(1.0 * size / coarse.size()), grouped(size),
                                grouped(coarse.size())));
    }
    print_row(row);
  }
}

void report_first_second(Inputs& inputs) {
  start_table(
      "The first second, depth-first", "The bytes before every frame of the first second is final.",
      {"input", "file", "over the default order's", "first second", "its share", "as a file of its own"});
  for (std::size_t i = 0; i < inputs.moving_count(); ++i) {
    MovingInput& input = inputs.moving(i);
    const Bytes bytes = encode(input, {.order = Order::depth_first});
    MovingInput second{input.name, input.shape, input.motion, input.tolerance};
    const std::uint32_t count = second.motion.info.frame_count = std::lround(input.motion.info.fps);
    second.motion.points.resize(std::size_t{count} * input.motion.info.track_count);
    const std::size_t size =
        bytes_until(bytes, [&](const Decoder& fed) { return fed.segment_progress(0).final_frames >= count; });
    print_row({input.name, grouped(bytes.size()), ratio(1.0 * bytes.size() / encoded(input).size()),
               grouped(size), ratio(1.0 * size / bytes.size()),
               ratio(1.0 * encode(second, {.order = Order::depth_first}).size() / bytes.size())});
  }
}

void print_first_look(const std::string& name, const Bytes& bytes) {
  constexpr double least_overlap = 0.7, least_sway = 0.5;
  Decoder whole;
  feed_whole(bytes, whole);
  Figure full(whole);
  full.update();
  const std::vector<bool> silhouette = silhouette_of(full, *whole.header());
  const double sway = sway_of(full, whole);
  std::optional<Figure> figure;
  std::optional<double> first_overlap;
  std::size_t first_bytes = 0;
  double shown_overlap = 0;
  const std::size_t size = bytes_until(bytes, [&](const Decoder& fed) {
    if (!figure) figure.emplace(fed);
    if (figure->update()) shown_overlap = overlap(silhouette_of(*figure, *whole.header()), silhouette);
    if (figure->revision() == 0 || sway_of(*figure, fed) < least_sway * sway) return false;
    if (!first_overlap) first_bytes = fed.progress().bytes;
    first_overlap = first_overlap.value_or(shown_overlap);
    return shown_overlap >= least_overlap;
  });
  print_row({name, grouped(bytes.size()), grouped(first_bytes), ratio(first_overlap.value_or(0)),
             grouped(size), fmt::format("{:.1f}%", 100.0 * size / bytes.size())});
}

}  // namespace

void report_prefixes(Inputs& inputs) {
  constexpr double wanted_rms = 0.01;
  start_table("Prefixes", "RMS error over every track and frame of the input, from the start of the file.",
              {"input", "first sixteenth", "first quarter", "first half", "whole", "bytes to reach 10 mm"});
  for (std::size_t i = 0; i < inputs.moving_count(); ++i) {
    MovingInput& input = inputs.moving(i);
    const std::span bytes(encoded(input));
    std::vector<Point> frames;
    const auto rms = [&](const Decoder& decoder) { return rms_of(decoder, input, frames); };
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
  report_streaming_costs(inputs);
  report_first_second(inputs);
}

void report_first_looks(Inputs& inputs) {
  start_table(
      "The first look at an artist's tree",
      "Each is 10 m tall, in a loop of 20 s at 8 m/s, with its images. It sways once it moves half as much "
      "as it will, and is recognised once its silhouette also overlaps the whole tree's by 0.7.",
      {"tree", "file", "it sways", "its overlap then", "it is recognised", "share of the file"});
  for (const std::string_view name : artists_trees) {
    if (!inputs.are_real()) break;
    Notes notes;
    const std::filesystem::path path =
        std::filesystem::path(ASPEN_SOURCE_DIR) / "../shared/data/trees" / name;
    const RiggedTree tree =
        rig_tree(std::get<Mesh>(read_source(path, {}, {}, notes).shape), {.height = 10}, notes);
    print_first_look(path.parent_path().filename(),
                     encode_mesh(tree.mesh, sway_tree(tree, {.seconds = 20, .loop = true}).get(),
                                 {.keeps_face_order = false, .keeps_unused_uvs = false})
                         .bytes);
  }
}

void report_first_limbs(Inputs& inputs) {
  start_table(
      "The first bytes",
      "Bytes before the trunk and the main limbs stand and sway. A main limb starts with at least a "
      "quarter of the trunk's radius. The sway that is missed is the RMS error of their movement about "
      "their mean places, over the whole clip, as a share of that movement: 100% while they stand still.",
      {"input", "trunk and limbs", "they stand", "they sway (90% missed)", "they sway well (50% missed)",
       "branches at 4,096 bytes", "missed at 4,096 bytes", "its silhouette's overlap with the whole tree's"});
  print_first_limbs(inputs.moving().name, encoded(inputs.moving()));
  const Tree& tree = inputs.trees().front();
  print_first_limbs(tree.name + ", 8 m/s, a loop of 20 s",
                    encode_plant(tree.skeleton, swaying({.seconds = 20, .loop = true}), {}).bytes);
}

}  // namespace aspen::bench
