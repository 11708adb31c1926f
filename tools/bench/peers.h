#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "codec/entropy/bits.h"

// Other codecs. Each codes displacements from the first frame, which it is given for nothing.

namespace aspen::bench {

/// A clip as a peer coded it. The recording must outlive it.
struct Packed {
  std::string setting;
  std::size_t size = 0;
  /// From the coded bytes to frame-ordered floats, on one thread.
  std::function<void(std::span<Point>)> decode;
  /// Stops at integers in the peer's own order. Only meshoptimizer has it.
  std::function<void()> decode_integers;
};

/// Rounds to a grid, takes differences in time, and gives 16-bit integers to `xz -6`, track by track and
/// within a track axis by axis.
Packed delta_xz(const Recording& clip, double tolerance);

/// The vertex codec on the same grid, with time as the vertex index, for several numbers of tracks a vertex.
std::vector<Packed> meshoptimizer(const Recording& clip, double tolerance, bool with_zlib);

/// Fixed accuracy, as loose as the bound allows, on arrays of one and of two dimensions.
std::vector<Packed> zfp(const Recording& clip, double tolerance);

/// The setting that decodes fastest, verified against the clip.
Packed fastest(const std::string& peer, std::vector<Packed> settings, const Recording& clip,
               double tolerance);

Bytes xz(std::span<const std::byte> bytes);
Bytes bzip2(std::span<const std::byte> bytes);

}  // namespace aspen::bench
