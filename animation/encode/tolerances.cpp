#include "animation/encode/tolerances.h"

#include <fmt/format.h>

#include <limits>

#include "animation/encode/motion_encoder.h"
#include "animation/encode/seekable_clip.h"

namespace aspen {
namespace {

/// Default tolerances, as shares of an object's largest extent: 5 mm and 2 mm for a tree of 8 m.
constexpr double default_shape_share = 1.0 / 1600;
constexpr double default_motion_share = 1.0 / 4000;
/// A simulated rig may stray farther, since its errors only turn joints and cannot part two branches.
constexpr double simulated_motion_share = 1.0 / 1000;

/// The float that is nearest without being larger, since a bound must not grow.
float rounded_down(double value) {
  const auto nearest = static_cast<float>(value);
  return nearest > value ? std::nextafter(nearest, 0.0F) : nearest;
}

double tolerance_or(std::optional<double> given, double fallback, const char* name) {
  if (!given) {
    const double unit = std::pow(10, std::floor(std::log10(fallback)) - 1);
    return std::round(fallback / unit) * unit;
  }
  if (!(*given > 0 && *given < 1e12))
    throw Error(fmt::format("the {} tolerance is {} m: give a length above zero", name, *given));
  return *given;
}

}  // namespace

double motion_tolerance_for(double extent, std::optional<double> given) {
  return tolerance_or(given, std::max(extent, 1e-9) * default_motion_share, "motion");
}

Header start_header(std::span<const Vec3> points, std::span<Clip* const> caches, std::size_t clip_count,
                    const EncodeOptions& options) {
  if (options.effort < 1 || options.effort > 9)
    throw Error(fmt::format("the effort is {}: give one from 1 to 9", options.effort));
  if (options.format_version < 1 || options.format_version > format_version)
    throw Error(fmt::format("the format version is {}: give one from 1 to {}", options.format_version,
                            format_version));
  if (clip_count > 1 && options.format_version == 1)
    throw Error("format version 1 holds one clip: write a file for each, or drop --format-version");
  if (clip_count > most_clips)
    throw Error(fmt::format("there are {} clips, and a stream holds at most {}", clip_count, most_clips));
  Vec3 low = points[0];
  Vec3 high = points[0];
  for (const Vec3 point : points) {
    low = low_corner(low, point);
    high = high_corner(high, point);
  }
  const double largest = std::max({high.x - low.x, high.y - low.y, high.z - low.z});
  // What grows from next to nothing is seen at its size in motion.
  const double grown = options.motion_tolerance && options.shape_tolerance ? 0 : extent_in_motion(caches);
  const double extent = grown > std::max(2 * largest, 1e-9) ? grown : largest > 1e-9 ? largest : 1;
  const bool has_cache = !caches.empty();
  Header header{.is_pooled = pooling_of(options).pool != nullptr,
                .version = options.format_version,
                .clip_count = static_cast<std::uint32_t>(clip_count)};
  // A cache holds floats, which have already lost what an origin would keep.
  if (!has_cache && length(low) > 64 * extent)
    header.origin = {std::round(low.x), std::round(low.y), std::round(low.z)};
  header.low = to_point(low - header.origin);
  header.high = to_point(high - header.origin);
  const double reach = length(high_corner(header.origin - low, high - header.origin));
  if (!(reach < 1e12))
    throw Error(fmt::format("the shape reaches {:.3g} m from its origin: check its units", reach));

  const double motion = motion_tolerance_for(extent, options.motion_tolerance);
  double shape = tolerance_or(options.shape_tolerance, extent * default_shape_share, "shape");
  // Motion must make up for whatever the rest shape misses, in every segment.
  const bool follows_motion = has_cache && motion < shape;
  if (follows_motion) shape = motion;
  const double finest = std::max(8 * std::numeric_limits<float>::epsilon() * reach, 1e-12);
  if (shape < finest) {
    throw Error(fmt::format(
        "a {} tolerance of {:.3g} m is too fine for 32-bit coordinates of this size: give at least {:.2g} m",
        follows_motion ? "motion" : "shape", shape, 1.1 * finest));
  }
  header.shape_tolerance = rounded_down(shape);
  header.motion_tolerance = rounded_down(motion);
  return header;
}

void set_simulated_tolerances(const Rig& rig, const EncodeOptions& options, Header& header) {
  const Vec3 size = to_vec(header.high) - to_vec(header.low);
  const double extent = std::max({size.x, size.y, size.z, 1e-9});
  double low = INFINITY, high = -low;
  for (const CentreLine& line : rig.anatomy.centre_lines) {
    for (const Vec3 point : line.points) {
      low = std::min(low, dot(point, direction(header.up)));
      high = std::max(high, dot(point, direction(header.up)));
    }
  }
  // A plant may stand on a lawn of any size, which must not make it coarse.
  const double height = high > low ? std::max(high - low, extent / 100) : extent;
  header.shape_tolerance = rounded_down(
      tolerance_or(options.shape_tolerance, std::min(extent, 4 * height) * default_shape_share, "shape"));
  header.motion_tolerance =
      rounded_down(tolerance_or(options.motion_tolerance, height * simulated_motion_share, "motion"));
}

void check_shape_error(double error, const Header& header) {
  if (error > header.shape_tolerance)
    throw Error(fmt::format("the shape cannot be kept within {:.3g} m: give a larger tolerance",
                            header.shape_tolerance));
}

}  // namespace aspen
