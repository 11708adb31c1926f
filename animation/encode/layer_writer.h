#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/open_groups.h"
#include "animation/segment_group_layout.h"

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
  /// Its values count in steps, whatever its shift.
  Residual residual;
  /// In an enhancement layer, the header that the track has in the base layer.
  TrackHeader base_layer;
  unsigned role = 0;
  /// On each axis, how many times over an error in this track shows, in it and in those that it predicts.
  Vec3 influence;
  /// The bit plane in which it enters, with its shift. They count down to 0, the last.
  unsigned plane = 0;
};

/// Whether a group has any bit set, above so many lowest.
bool opens(std::span<const std::int32_t> values, unsigned shift);

/// The layers of one section, whose coefficient groups have their contexts, but as yet no classes.
class LayerWriter {
 public:
  enum class Layout : std::uint8_t { base_layer, one_layer, planes };

  /// Some of the section's bytes: a layer's start, or one of its coefficient groups.
  struct Stretch {
    /// The squared error that it removes, in squared tolerances.
    double gain = 0;
    unsigned plane = 0;
    /// A layer's start has the first.
    CoefficientGroup group;
    bool changes = false;  ///< Some coefficient.
  };

  LayerWriter(const GroupPlan& plan, std::vector<LayerTrack> tracks, Layout layout);

  /// Marks the end of each stretch.
  void write(const GroupClasses& classes, SymbolWriter& symbols) const;

  [[nodiscard]] const std::vector<Stretch>& stretches() const { return stretches_; }

  /// Gives each context the class that suits its coefficient groups in all of these layers.
  friend GroupClasses choose_classes(const Header& header, std::span<const LayerWriter> layers);

 private:
  struct Event {
    std::uint32_t signal = 0;
    std::uint32_t group_sum = 0;
    std::uint16_t context = 0;
  };

  void walk_layer(unsigned plane, GroupWalk& walk, std::vector<OpenGroup>& open);
  void write_track_headers(unsigned plane, std::vector<std::uint32_t>& waiting, SymbolWriter& symbols) const;
  void write_next_plane(std::span<OpenGroup> open, SymbolWriter& symbols) const;
  /// The group as a decoder has it, while so many bits are yet to come.
  [[nodiscard]] OpenGroup known_of(std::uint32_t signal, std::uint32_t place, unsigned shift) const;
  /// What is left of its error then.
  [[nodiscard]] double error_of(const OpenGroup& group) const;
  [[nodiscard]] unsigned shift_of(std::uint32_t signal, unsigned plane) const;
  [[nodiscard]] std::span<const std::int32_t> values_of(std::uint32_t signal, std::uint32_t place) const;

  const GroupPlan* plan_;
  std::vector<LayerTrack> tracks_;
  Layout layout_;
  unsigned first_plane_ = 0;
  std::vector<Event> events_;
  std::vector<Stretch> stretches_;
  std::vector<std::size_t> stretch_ends_;  ///< Among the events.
};

GroupClasses choose_classes(const Header& header, std::span<const LayerWriter> layers);

}  // namespace aspen
