#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "tools/bench/peers.h"

namespace aspen::bench {

/// Sizes that were measured elsewhere with codecs that Debian lacks, on the same input and bound.
struct QuotedSizes {
  std::uint32_t sz3 = 0, sperr = 0, acl = 0;
};

/// Delta + xz, which is too slow to encode in every section that needs it.
struct Baseline {
  Packed packed;
  double encoding_time = 0;  ///< The processor's, in seconds.
};

/// A shape with a point cache.
struct MovingInput {
  std::string name;
  std::variant<Skeleton, Mesh> shape;
  Recording motion;
  double tolerance = 0;
  std::optional<QuotedSizes> quoted;
  // These are made when first asked for.
  Bytes encoded;
  std::optional<Baseline> baseline;
};

struct Tree {
  std::string name;
  Skeleton skeleton;
  /// In Table 3 of Mondet et al.: raw, bzip2, and 4 to 7 bits a detail. Empty where they have no such tree.
  std::vector<std::uint32_t> published;
};

/// The real inputs in ../shared/data, or grown trees in their place. Each is loaded when first asked for.
class Inputs {
 public:
  explicit Inputs(bool prefers_grown);

  [[nodiscard]] bool are_real() const { return are_real_; }
  [[nodiscard]] std::size_t moving_count() const { return are_real_ ? 4 : 3; }
  /// Speed is measured on the first.
  MovingInput& moving(std::size_t index = 0);
  /// Those that the player is measured on: the first, the flag, a grown tree and a large mesh.
  std::vector<MovingInput*> played();
  const std::vector<Tree>& trees();

 private:
  bool are_real_;
  std::deque<MovingInput> moving_, made_;
  std::vector<Tree> trees_;
};

/// How often to time a job on it. Large inputs get fewer.
inline int rounds_for(const MovingInput& input) { return input.motion.points.size() > 10'000'000 ? 3 : 15; }

/// Encodes to the input's own tolerance, unless `options` has one.
Bytes encode(const MovingInput& input, EncodeOptions options);
/// The stream with default options, verified by decoding.
const Bytes& encoded(MovingInput& input);
const Baseline& baseline(MovingInput& input);

/// From a whole file's bytes to frame-ordered floats.
void decode(const Bytes& bytes, std::span<Point> frames, unsigned threads);
/// Throws Error unless `bytes` decode to within the input's tolerance.
void verify(const MovingInput& input, const Bytes& bytes);

/// As it is decoded.
Plant fitted_plant(const Skeleton& skeleton, double tolerance);

}  // namespace aspen::bench
