#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/residual_layout.h"

namespace aspen {

/// One track's quantised residual over one segment.
struct Residual {
  Outline outline;
  /// For each axis, the coefficients within its extent, in steps.
  std::array<std::vector<std::int32_t>, 3> values;
  /// The quantiser's estimate of their cost.
  float bits = 0;
};

/// Sets the extents to suit the values, and cuts or pads the values to those.
void trim(Residual& residual, std::span<const std::uint32_t> extent_sizes);

struct StrandTrack {
  Residual residual;
  /// In a strand, the outline of the track's draft.
  Outline draft;
  unsigned role = 0;
  /// On each axis, how many times over an error in this track shows, in it and in those that it predicts.
  Vec3 influence;
};

/// A strand or a draft whose cells have their contexts, but as yet no classes.
class StrandWriter {
 public:
  StrandWriter(const CellPlan& plan, std::vector<StrandTrack> tracks, bool is_draft);

  /// Marks the end of the outlines, and then of each of the plan's cells.
  void write(const CellClasses& classes, SymbolWriter& symbols) const;

  /// For each of the plan's cells, the squared error that it removes, in squared tolerances.
  [[nodiscard]] const std::vector<double>& gains() const { return gains_; }

  /// Gives each context the class that suits its cells in all of these strands.
  friend CellClasses choose_classes(std::span<const StrandWriter> strands);

 private:
  struct Event {
    std::uint32_t signal = 0;
    std::uint32_t norm = 0;
    std::uint16_t context = 0;
  };

  [[nodiscard]] std::vector<Outline> outlines() const;
  [[nodiscard]] std::span<const std::int32_t> values_of(std::uint32_t signal, const Cell& cell) const;

  const CellPlan* plan_;
  std::vector<StrandTrack> tracks_;
  bool is_draft_;
  std::vector<Event> events_;
  std::vector<std::size_t> cell_ends_;
  std::vector<double> gains_;
};

CellClasses choose_classes(std::span<const StrandWriter> strands);

}  // namespace aspen
