#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "plants/sway/beams.h"

namespace aspen {

/// The velocity of the air that reaches a beam, given its index and where its centre is now.
using Air = std::function<Vec3(std::size_t beam, Vec3 place)>;

/// The motion of a tree of beams, coupled both ways from trunk to twigs, at any deflection.
/// A step is implicit, so that stiff twigs do not limit its length, and takes time linear in the beams.
class Dynamics {
 public:
  /// Starts at rest. The beams must outlive this.
  Dynamics(std::span<const Beam> beams, double step_seconds);
  Dynamics(const Dynamics& other);
  Dynamics& operator=(const Dynamics&) = delete;
  ~Dynamics();

  void step(const Air& air);

  /// Each beam's rotation from rest.
  [[nodiscard]] std::span<const Frame> turns() const { return turns_; }

 private:
  struct Body;

  void load(std::size_t index, const Air& air);
  void eliminate(std::size_t index);
  void move(std::size_t index);

  std::span<const Beam> beams_;
  double rate_;  ///< Steps a second.
  std::vector<Body> bodies_;
  std::vector<Frame> turns_;
};

}  // namespace aspen
