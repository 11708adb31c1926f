#include "animation/encode/motion_encoder.h"

#include <fmt/format.h>

#include <limits>

#include "animation/encode/segment_decoder.h"
#include "animation/encode/segment_group_writer.h"
#include "animation/segment_group_layout.h"
#include "animation/segment_transform.h"
#include "aspen/authoring/error.h"

namespace aspen {
namespace {

/// The first span lasts a second, and the next ones grow slowly enough to arrive while those before them
/// play.
std::uint32_t cuts_for(const ClipInfo& info) {
  // A cut costs about as much as a second of motion, so only the first eighth of a clip has any.
  const std::uint32_t last = std::min(info.frame_count / 8 / cut_frames, 32U);
  const auto first = static_cast<std::uint32_t>(std::ceil(info.fps / cut_frames));
  std::uint32_t cuts = 0;
  for (std::uint32_t cut = first; cut > 0 && cut <= last; cut += std::max(first, 3 * cut / 4))
    cuts |= 1U << (cut - 1);
  return cuts;
}

}  // namespace

void plan_clip(const ClipInfo& info, Order order, Header& header) {
  // Segments twice as long save under a tenth, and make a seek slower and a player larger. A clip is cut into
  // equal ones, which code smaller than long ones and a short remainder, and take less memory to play.
  constexpr std::uint32_t longest = 160;
  // In points times frames. These bound the encoder's memory.
  constexpr std::uint32_t largest_segment = 8'000'000;
  constexpr std::uint32_t largest_segment_group = 16'000'000;
  constexpr std::uint32_t most_segments = 4;
  // For version 1, which has no bit planes: the two finest levels, the two before them, and the rest.
  constexpr std::uint32_t three_passes = 0b1010;

  const auto share_out = [](std::uint32_t total, std::uint32_t most) {
    return (total - 1) / ((total - 1) / most + 1) + 1;
  };
  header.frame_count = info.frame_count;
  header.segment_frames =
      std::min(share_out(info.frame_count, longest), std::max(largest_segment / header.track_count, 8U));
  header.reel_segments = share_out(
      segment_count(header),
      std::clamp(largest_segment_group / (header.track_count * header.segment_frames), 1U, most_segments));
  header.layer_starts = order == Order::layers && header.version == 1 ? three_passes
                        : order == Order::coarse_first                ? (1U << GroupContext::most_levels) - 1
                                                                      : 0;
  header.has_drafts = order == Order::layers;
  header.cuts = order == Order::depth_first && header.version > 1 ? cuts_for(info) : 0;
  header.fps = static_cast<float>(info.fps);
  header.loop = info.loop;
  const bool has_wind = header.version > 1 && info.wind_speed > 0 && info.wind_speed < 1e6 &&
                        std::abs(info.wind_direction) < 1e6;
  header.wind_speed = has_wind ? static_cast<float>(info.wind_speed) : 0;
  header.wind_direction = has_wind ? static_cast<float>(info.wind_direction) : 0;
}

void check_clip(const ClipInfo& info, const Header& header) {
  if (info.track_count != header.track_count) {
    throw Error(
        fmt::format("the motion has {} points, and the shape has {}", info.track_count, header.track_count));
  }
  if (info.frame_count == 0) throw Error("the motion has no frames");
  if (info.frame_count > most_frames) {
    throw Error(fmt::format("the motion has {} frames, and a stream holds at most {}", info.frame_count,
                            most_frames));
  }
  if (!(info.fps > 1e-6 && info.fps < 1e6))
    throw Error(fmt::format("the frame rate is {}: give one above zero", info.fps));
}

Received received_of(const Header& header, std::span<const Section> sections,
                     std::shared_ptr<const TrackGraph> graph, const EncodeOptions& options) {
  Received received{.header = header,
                    .graph = std::move(graph),
                    .transforms = options.transform,
                    .pool = pooling_of(options).pool};
  for (const Section& section : sections)
    received.sections->add({.section = section.id, .last = true, .payload = section.bytes});
  return received;
}

namespace {

/// How far rounding in single precision may move a point of these frames, in metres.
double rounding_room(const Header& header, std::span<const Point> frames, std::span<const Point> rest,
                     std::uint32_t first_frame) {
  double farthest = 0;
  double widest = 0;
  for (std::size_t frame = 0; frame < frames.size() / rest.size(); ++frame) {
    for (std::size_t track = 0; track < rest.size(); ++track) {
      const Vec3 point = to_vec(frames[frame * rest.size() + track]);
      if (!is_finite(point))
        throw Error(fmt::format("point {} of frame {} is not a finite number", track, first_frame + frame));
      const Vec3 displacement = point - to_vec(rest[track]);
      farthest = std::max(farthest, dot(point, point));
      widest = std::max(widest, dot(displacement, displacement));
    }
  }
  // A rig's bound is on its vertices, and allows for rounding there.
  if (header.channel_count > 0) return std::numeric_limits<float>::epsilon() * std::sqrt(widest);
  // A position is rounded once. In the decoders of release 1.0, a displacement is rounded at every frame.
  return std::numeric_limits<float>::epsilon() * (2 * std::sqrt(farthest) + 24 * std::sqrt(widest));
}

struct Errors {
  double largest = 0, sum_of_squares = 0;
};

/// Decodes a segment group's sections as a client would.
Errors measure(const Received& received, std::uint32_t segment_group, std::span<const Point> frames) {
  const Header& header = received.header;
  SegmentDecoder decoder(received);
  std::vector<Point> decoded;
  Errors errors;
  for (std::uint32_t segment = segment_group * header.reel_segments; !frames.empty(); ++segment) {
    decoded.resize(std::size_t{header.track_count} * frames_in_segment(header, segment));
    decoder.decode(segment, decoded);
    for (std::size_t i = 0; i < decoded.size(); ++i) {
      const Vec3 error = to_vec(decoded[i]) - to_vec(frames[i]);
      errors.largest = std::max(errors.largest, dot(error, error));
      errors.sum_of_squares += dot(error, error);
    }
    frames = frames.subspan(decoded.size());
  }
  errors.largest = std::isfinite(errors.sum_of_squares) ? std::sqrt(errors.largest)
                                                        : std::numeric_limits<double>::infinity();
  return errors;
}

}  // namespace

EncodedMotion encode_motion(Clip& clip, const std::shared_ptr<const TrackGraph>& graph, Header header,
                            const EncodeOptions& options) {
  check_clip(clip.info(), header);
  plan_clip(clip.info(), options.order, header);
  header.transform = options.transform.id;
  const Pooling pooling = pooling_of(options);
  const double tolerance = header.motion_tolerance;
  const std::uint32_t segment_group_frames = header.reel_segments * header.segment_frames;
  EncodedMotion encoded{header, clip.info().name};
  std::vector<Point> frames;
  double sum_of_squares = 0;
  for (std::uint32_t segment_group = 0, first = 0; first < header.frame_count;
       ++segment_group, first += segment_group_frames) {
    const std::uint32_t count = std::min(segment_group_frames, header.frame_count - first);
    frames.resize(std::size_t{count} * header.track_count);
    for (std::size_t i = 0; i < frames.size(); i += header.track_count)
      clip.read_frame(std::span(frames).subspan(i, header.track_count));
    const auto on_progress = [&](double share) {
      if (options.on_progress) options.on_progress((first + share * count) / header.frame_count);
    };
    // Half of the room is left for other instruction sets, which round the synthesis differently.
    const double room = rounding_room(header, frames, graph->rest, first);
    for (double margin = room;; margin *= 4) {
      if (margin > tolerance / 2) {
        throw Error(
            fmt::format("a motion tolerance of {:.3g} m is too fine for 32-bit coordinates of this size: "
                        "give at least {:.2g} m",
                        tolerance, 2.2 * margin));
      }
      const auto bound = static_cast<float>(1 - margin / tolerance);
      std::vector<Section> written = write_segment_group(
          header, *graph, segment_group,
          fit_segment_group(header, *graph, segment_group, frames, bound, options, on_progress),
          options.order, pooling);
      const Errors errors = measure(received_of(header, written, graph, options), segment_group, frames);
      if (errors.largest > tolerance - room / 2) continue;
      encoded.error = std::max(encoded.error, errors.largest);
      sum_of_squares += errors.sum_of_squares;
      std::ranges::move(written, std::back_inserter(encoded.sections));
      break;
    }
  }
  encoded.mean_square = sum_of_squares / header.frame_count / header.track_count;
  return encoded;
}

}  // namespace aspen
