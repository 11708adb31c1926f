#pragma once

#include <array>

namespace aspen {

/// How long each of the encoder's searches goes on.
struct Effort {
  int fit_passes = 0;             ///< Over one track's taps and axes.
  int step_misses = 0;            ///< Quantiser steps that bring no gain, before it stops trying more.
  int perturbations = 0;          ///< Rounds of trading one coefficient for others.
  int moves_in_perturbation = 0;  ///< The most changes that may make up for one.
  int predictors = 0;             ///< Rivals that are each really quantised.
};

/// `level` is from 1 to 9.
inline Effort effort_at(int level) {
  constexpr std::array<Effort, 9> efforts{{{1, 0, 0, 0, 1},
                                           {1, 1, 0, 0, 1},
                                           {2, 1, 0, 0, 1},
                                           {3, 2, 0, 0, 1},
                                           {4, 2, 1, 4, 1},
                                           {4, 2, 1, 4, 2},
                                           {6, 2, 2, 6, 3},
                                           {8, 2, 2, 8, 5},
                                           {8, 3, 3, 8, 9}}};
  return efforts.at(level - 1);
}

}  // namespace aspen
