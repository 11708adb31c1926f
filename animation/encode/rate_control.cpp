#include "animation/encode/rate_control.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "aspen/authoring/error.h"
#include "codec/encode/format_length.h"

namespace aspen {
namespace {

/// The search ends when a file is this near the budget, or two tolerances this near each other.
constexpr double close_enough = 0.01;
/// In doublings of the default tolerances. Beyond these they are finer than floats or larger than the object.
constexpr double finest = -16;
constexpr double coarsest = 16;

struct Attempt {
  double doublings = 0;
  /// The file's size over the budget, in doublings. Infinite where the encoder refused.
  double excess = 0;
};

/// To three figures, so that the tolerance that is printed is the one that was used.
double scaled(double tolerance, double doublings) {
  const double exact = tolerance * std::exp2(doublings);
  const double unit = std::pow(10, std::floor(std::log10(exact)) - 2);
  return std::round(exact / unit) * unit;
}

/// Size is close to a power of the tolerance, so on these axes a straight line is a good guess.
double between(Attempt over, Attempt under) {
  const double aim = std::log2(1 - close_enough / 2);
  const double share = std::isfinite(over.excess) ? (over.excess - aim) / (over.excess - under.excess) : 0.5;
  // Away from the ends, so that the interval always shrinks.
  return std::lerp(over.doublings, under.doublings, std::clamp(share, 0.15, 0.85));
}

/// Aims past the budget, further with each attempt: halving a tolerance seldom doubles a file.
double beyond(Attempt last, int attempts) {
  const double stride = std::min(2 * std::abs(last.excess) + 0.25 * attempts * attempts, 6.0);
  return std::clamp(last.doublings + (last.excess > 0 ? stride : -stride), finest, coarsest);
}

}  // namespace

Encoded encode_within(std::uint64_t budget, const EncodeOptions& options,
                      const std::function<Encoded(const EncodeOptions&)>& encode) {
  std::optional<Encoded> best;
  std::optional<Attempt> over;
  std::optional<Attempt> under;
  std::size_t smallest = SIZE_MAX;
  const auto take = [&](double doublings, Encoded encoded) {
    const std::size_t size = encoded.bytes.size();
    smallest = std::min(smallest, size);
    (size > budget ? over : under) = {doublings, std::log2(static_cast<double>(size) / budget)};
    if (size <= budget) best = std::move(encoded);
  };
  Encoded first = encode(options);
  const Header defaults = first.header;
  take(0, std::move(first));
  const bool frees_motion = defaults.frame_count > 0 && !options.motion_tolerance;
  const bool frees_shape = !options.shape_tolerance;

  for (int attempts = 1; frees_motion || frees_shape; ++attempts) {
    if (under && (under->excess >= std::log2(1 - close_enough) || under->doublings == finest)) break;
    if (over && (under ? under->doublings - over->doublings < std::log2(1 + close_enough)
                       : over->doublings == coarsest))
      break;
    const double doublings = over && under ? between(*over, *under) : beyond(over ? *over : *under, attempts);
    EncodeOptions tried = options;
    if (frees_shape) tried.shape_tolerance = scaled(defaults.shape_tolerance, doublings);
    if (frees_motion) tried.motion_tolerance = scaled(defaults.motion_tolerance, doublings);
    try {
      take(doublings, encode(tried));
    } catch (const Error&) {
      // The input has been coded once, so below that tolerance a refusal means that this one is too fine.
      if (doublings > 0) throw;
      over = {doublings, INFINITY};
    }
  }
  if (best) return std::move(*best);
  const bool was_given = !frees_shape || (defaults.frame_count > 0 && !frees_motion);
  throw Error(fmt::format("no tolerance fits {} bytes: the smallest file takes {}; raise the budget{}",
                          budget, smallest, was_given ? ", or leave out the tolerance that was given" : ""));
}

std::string tolerances_of(const Header& header) {
  const std::string shape = "a shape tolerance of " + format_length(header.shape_tolerance);
  return header.frame_count == 0
             ? shape
             : shape + " and a motion tolerance of " + format_length(header.motion_tolerance);
}

}  // namespace aspen
