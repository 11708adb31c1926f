#include "tools/compare/streaming.h"

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"

namespace aspen::comparison {
namespace {

std::unique_ptr<Decoder> fed(const Trial& trial, std::size_t bytes) {
  auto decoder = std::make_unique<Decoder>(family_of(trial.method));
  const Result<Progress> progress = decoder->feed(std::span(trial.bytes).first(bytes));
  if (!progress) throw Error(progress.error());
  return decoder;
}

/// Bisects for the place where `suffices` turns true. It must hold for `enough` bytes.
std::size_t fewest_bytes(const Trial& trial, std::size_t enough,
                         const std::function<bool(const Decoder&)>& suffices) {
  for (std::size_t too_few = 0; enough - too_few > 1;) {
    const std::size_t bytes = (too_few + enough) / 2;
    const std::unique_ptr<Decoder> decoder = fed(trial, bytes);
    (decoder->header() != nullptr && suffices(*decoder) ? enough : too_few) = bytes;
  }
  return enough;
}

bool is_final(const Decoder& decoder, std::uint32_t frame_count) {
  for (std::uint32_t segment = 0; segment * decoder.header()->segment_frames < frame_count; ++segment) {
    const SegmentProgress progress = decoder.segment_progress(segment);
    if (progress.final_frames < std::min(progress.frame_count, frame_count - progress.first_frame))
      return false;
  }
  return true;
}

bool is_within(const Decoder& decoder, const Recording& truth, std::uint32_t frame_count, double tolerance) {
  const std::unique_ptr<Clip> clip = decoded_clip(decoder);
  std::vector<Point> pose(truth.info.track_count);
  for (std::uint32_t frame = 0; frame < frame_count; ++frame) {
    clip->read_frame(pose);
    if (measure(pose, truth.frame(frame)).largest > tolerance) return false;
  }
  return true;
}

Prefix play_prefix(const Trial& trial, const Recording& truth, std::size_t budget) {
  Prefix prefix{std::min(budget, trial.bytes.size())};
  const std::unique_ptr<Decoder> decoder = fed(trial, prefix.bytes);
  const std::unique_ptr<Clip> clip = decoder->header() != nullptr ? decoded_clip(*decoder) : nullptr;
  // Until its shape arrives, a decoder leaves every track at the origin.
  std::vector<Point> pose(truth.info.track_count);
  for (std::uint32_t frame = 0; frame < truth.info.frame_count; ++frame) {
    if (clip) clip->read_frame(pose);
    prefix.frames.push_back(measure(pose, truth.frame(frame)));
  }
  return prefix;
}

}  // namespace

Arrival study_arrival(const Trial& trial, const Recording& truth, std::span<const std::size_t> budgets) {
  const auto frames =
      static_cast<std::uint32_t>(std::min<double>(std::ceil(truth.info.fps), truth.info.frame_count));
  Arrival arrival{trial.method, trial.order, trial.bytes.size()};
  arrival.first_second_final =
      fewest_bytes(trial, arrival.bytes, [&](const Decoder& decoder) { return is_final(decoder, frames); });
  arrival.first_second_within = fewest_bytes(trial, arrival.bytes, [&](const Decoder& decoder) {
    return is_within(decoder, truth, frames, trial.tolerance);
  });
  for (const std::size_t budget : budgets) arrival.prefixes.push_back(play_prefix(trial, truth, budget));
  return arrival;
}

StreamingCost streaming_cost(const Trial& fine, Trial coarse, const Recording& truth) {
  std::vector<Point> frames(truth.points.size());
  const std::size_t bytes = fewest_bytes(fine, fine.bytes.size(), [&](const Decoder& decoder) {
    decode_frames(decoder, frames, 0);
    return measure(frames, truth.points).rms <= coarse.errors.rms;
  });
  return {std::move(coarse), bytes};
}

}  // namespace aspen::comparison
