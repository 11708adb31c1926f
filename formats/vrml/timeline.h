#pragma once

#include <optional>

#include "aspen/affine.h"
#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "formats/vrml/scene.h"

namespace aspen::vrml {

/// A moment between two keys.
struct Between {
  std::size_t before = 0, after = 0;
  double share = 0;
};

/// An interpolator's keys, and `width` numbers for each.
struct Keys {
  std::span<const double> times, values;
  std::size_t width = 0;

  [[nodiscard]] Between at(double fraction) const;
  [[nodiscard]] Vec3 vector(Between moment, std::size_t index = 0) const;
  [[nodiscard]] Quaternion rotation(Between moment, double radians) const;
};

/// Throws Error if the keys fall, or do not match their values.
Keys read_keys(const Scene& scene, const Node& interpolator);

/// An interpolator and the TimeSensor that runs it.
struct Channel {
  Keys keys;
  std::optional<Keys> easing;  ///< Of a ScalarInterpolator between the two.
  double cycle = 1;            ///< Seconds.
  bool loops = false;

  [[nodiscard]] Between at(double seconds) const;
};

/// Finds what drives each field, with every TimeSensor started at once.
class Timeline {
 public:
  explicit Timeline(const Scene& scene) : scene_(scene) {}

  /// What moves `field` of `node`, if an interpolator of this kind does. Throws Error.
  std::optional<Channel> channel(const Node& node, std::string_view field, Kind kind);

  /// The frames that play all channels so far, without a count of tracks. None if nothing moves.
  [[nodiscard]] ClipInfo frames(std::optional<double> fps, Notes& notes) const;

 private:
  std::optional<Channel> clocked(const Node& interpolator);

  const Scene& scene_;
  std::vector<Channel> channels_;
  std::size_t waiting_ = 0, unclocked_ = 0, passed_over_ = 0;
};

}  // namespace aspen::vrml
