#pragma once

#include <array>

#include "aspen/shape.h"

namespace aspen {

/// A leaf's card is a kite. In leaf lengths from its stalk, it is widest here, and ends here.
inline constexpr double kite_waist = 0.45, kite_tip = 1.15;

/// How the leaves of one shape stand on their twig. Lengths are in those of a leaf.
struct LeafHabit {
  double half_width;  ///< Of its card.
  double spread;      ///< How far it leans out from its twig.
  double droop;
  double overlap;  ///< How much of it lies behind its place on the twig.
  double flutter;  ///< In radians.
  double skyward;  ///< How strongly it turns its face to the light.
};

inline const LeafHabit& habit_of(LeafShape shape) {
  static constexpr std::array<LeafHabit, 4> habits{{{0.45, 0, 0, 0, 0, 0},
                                                    {0.45, 1.5, 0.4, 0, 0.3, 1},
                                                    {0.17, 0.8, 0.55, 0, 0.35, 0.6},
                                                    {0.45, 0.22, 0.06, 0.4, 0.04, 0.25}}};
  return habits[static_cast<int>(shape)];
}

}  // namespace aspen
