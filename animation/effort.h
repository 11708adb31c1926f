#pragma once

#include <array>

namespace aspen {

/// How long each of the encoder's searches goes on.
struct Effort {
  int fit_passes = 0;      ///< Over one track's cues and axes.
  int step_misses = 0;     ///< Quantiser steps that bring no gain, before it stops trying more.
  int shakes = 0;          ///< Rounds of trading one coefficient for others.
  int moves_in_shake = 0;  ///< The most changes that may make up for one.
};

/// `level` is from 1 to 9.
inline Effort effort_at(int level) {
  constexpr std::array<Effort, 9> efforts{{{1, 0, 0, 0},
                                           {1, 1, 0, 0},
                                           {2, 1, 0, 0},
                                           {3, 2, 0, 0},
                                           {4, 2, 1, 4},
                                           {6, 2, 2, 6},
                                           {8, 3, 3, 8},
                                           {10, 3, 5, 12},
                                           {12, 4, 8, 20}}};
  return efforts.at(level - 1);
}

}  // namespace aspen
