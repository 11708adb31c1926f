#pragma once

#include <functional>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/decoder.h"
#include "tools/compare/errors.h"
#include "tools/compare/method.h"

namespace aspen::comparison {

/// One stream, and what decoding it gave.
struct Trial {
  Method method;
  Order order = Order::layers;
  double tolerance = 0;
  std::vector<std::byte> bytes;
  Errors errors;
  /// Processor time, summed over threads. Decoding goes from the bytes to every frame.
  double encode_seconds = 0, decode_seconds = 0;
};

/// An input that can be encoded any number of times.
class Specimen {
 public:
  /// Takes what `encode_source` takes. A `budget` sets the tolerances as `encode_within` does.
  /// Throws Error if the input cannot be encoded, or does not move.
  Specimen(Source source, const Animator& animate, EncodeOptions options,
           std::optional<std::uint64_t> budget);
  Specimen(const Specimen&) = delete;
  Specimen& operator=(const Specimen&) = delete;

  /// Encodes at `scale` times the tolerance, then decodes and measures. Throws Error.
  Trial run(Method method, Order order, double scale, const std::function<void(double)>& on_progress);

  /// The same, and the shape is coarser too, unless its motion was simulated on it.
  Trial run_coarse(Method method, Order order, double scale, const std::function<void(double)>& on_progress);

  [[nodiscard]] const Recording& motion() const { return motion_; }
  /// Has been fed Aspen's own stream, and so has the header and the shape at rest.
  [[nodiscard]] const Decoder& decoder() const { return decoder_; }

 private:
  Encoded encode(const EncodeOptions& options);
  Trial run_with(EncodeOptions options, Method method, Order order, double scale,
                 const std::function<void(double)>& on_progress);

  Source source_;
  Animator animate_;
  EncodeOptions options_;
  Recording motion_;
  Decoder decoder_;
};

}  // namespace aspen::comparison
