#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/residual_layout.h"

namespace aspen {

/// One track's quantised residual over one segment.
struct Residual {
  TrackHeader track_header;
  /// For each axis, the coefficients within its extent, in steps.
  std::array<std::vector<std::int32_t>, 3> values;
  /// The quantiser's estimate of their cost.
  float bits = 0;
};

/// Sets the extents to suit the values, and cuts or pads the values to those.
void trim(Residual& residual, std::span<const std::uint32_t> extent_sizes);

struct LayerTrack {
  Residual residual;
  /// In an enhancement layer, the header that the track has in the base layer.
  TrackHeader base_layer;
  unsigned role = 0;
  /// On each axis, how many times over an error in this track shows, in it and in those that it predicts.
  Vec3 influence;
};

/// A base or enhancement layer whose coefficient groups have their contexts, but as yet no classes.
class LayerWriter {
 public:
  LayerWriter(const GroupPlan& plan, std::vector<LayerTrack> tracks, bool is_base_layer);

  /// Marks the end of the track headers, and then of each of the plan's coefficient groups.
  void write(const GroupClasses& classes, SymbolWriter& symbols) const;

  /// For each of the plan's coefficient groups, the squared error that it removes, in squared tolerances.
  [[nodiscard]] const std::vector<double>& gains() const { return gains_; }

  /// Gives each context the class that suits its coefficient groups in all of these layers.
  friend GroupClasses choose_classes(std::span<const LayerWriter> layers);

 private:
  struct Event {
    std::uint32_t signal = 0;
    std::uint32_t group_sum = 0;
    std::uint16_t context = 0;
  };

  [[nodiscard]] std::vector<TrackHeader> track_headers() const;
  [[nodiscard]] std::span<const std::int32_t> values_of(std::uint32_t signal,
                                                        const CoefficientGroup& group) const;

  const GroupPlan* plan_;
  std::vector<LayerTrack> tracks_;
  bool is_base_layer_;
  std::vector<Event> events_;
  std::vector<std::size_t> group_ends_;
  std::vector<double> gains_;
};

GroupClasses choose_classes(std::span<const LayerWriter> layers);

}  // namespace aspen
