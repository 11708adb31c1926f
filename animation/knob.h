#pragma once
#include <cstdlib>
#define KNOB(name, value)                                                                    \
  ([] {                                                                                      \
    static const float knob_ = std::getenv(#name) ? std::atof(std::getenv(#name)) : (value); \
    return knob_;                                                                            \
  }())
