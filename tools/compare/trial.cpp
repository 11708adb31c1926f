#include "tools/compare/trial.h"

#include <ctime>
#include <limits>

#include "animation/encode/rate_control.h"
#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "formats/aspen_file.h"

namespace aspen::comparison {
namespace {

/// Decoding is brief enough to be disturbed, so the fastest of a few runs counts.
constexpr int decode_runs = 3;

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

}  // namespace

Specimen::Specimen(Source source, const Animator& animate, EncodeOptions options,
                   std::optional<std::uint64_t> budget)
    : source_(std::move(source)), options_(std::move(options)) {
  if (animate) {
    // The fitted plant depends on nothing that the trials vary, so one simulation serves them all.
    animate_ = [this, animate](const Plant& plant) {
      if (motion_.points.empty()) motion_ = record(*animate(plant));
      return replay(motion_);
    };
  } else if (source_.motion) {
    motion_ = record(*source_.motion);
  } else {
    throw Error(source_.name + ": it has no motion to compare; give --motion or --wind");
  }
  if (budget) {
    // Each shape tolerance fits another plant, which needs its own simulation.
    const Encoded fitting = encode_within(*budget, options_, [&](const EncodeOptions& tried) {
      return animate ? encode_source(source_, animate, tried) : encode(tried);
    });
    options_.shape_tolerance = fitting.header.shape_tolerance;
    options_.motion_tolerance = fitting.header.motion_tolerance;
  }
  feed_whole(encode(options_).bytes, decoder_);
}

Encoded Specimen::encode(const EncodeOptions& options) {
  if (!animate_) source_.motion = replay(motion_);
  return encode_source(source_, animate_, options);
}

Trial Specimen::run(Method method, Order order, double scale,
                    const std::function<void(double)>& on_progress) {
  return run_with(options_, method, order, scale, on_progress);
}

Trial Specimen::run_coarse(Method method, Order order, double scale,
                           const std::function<void(double)>& on_progress) {
  EncodeOptions options = options_;
  if (!animate_) options.shape_tolerance = scale * decoder_.header()->shape_tolerance;
  return run_with(options, method, order, scale, on_progress);
}

Trial Specimen::run_with(EncodeOptions options, Method method, Order order, double scale,
                         const std::function<void(double)>& on_progress) {
  const Header& header = *decoder_.header();
  Trial trial{method, order, scale * header.motion_tolerance};
  options.transform = family_of(method);
  options.order = order;
  options.motion_tolerance = trial.tolerance;
  options.on_progress = on_progress;
  // A product would ship FFTW's plans, so they are made before the clock starts.
  for (const std::uint32_t segment : {0U, segment_count(header) - 1})
    options.transform.make(frames_in_segment(header, segment));

  double start = processor_seconds();
  trial.bytes = encode(options).bytes;
  trial.encode_seconds = processor_seconds() - start;

  std::vector<Point> decoded(motion_.points.size());
  trial.decode_seconds = std::numeric_limits<double>::infinity();
  for (int i = 0; i < decode_runs; ++i) {
    start = processor_seconds();
    Decoder decoder(options.transform);
    feed_whole(trial.bytes, decoder);
    decode_frames(decoder, decoded, 1);
    trial.decode_seconds = std::min(trial.decode_seconds, processor_seconds() - start);
  }
  trial.errors = measure(decoded, motion_.points);
  return trial;
}

}  // namespace aspen::comparison
