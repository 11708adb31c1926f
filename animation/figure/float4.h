#pragma once

#include <cstring>

#include "aspen/types.h"

namespace aspen {

// A column of a matrix, in one register. Highway promises no fixed width on a processor's baseline.
#ifdef __GNUC__
using Float4 = float __attribute__((vector_size(16)));
#else
struct Float4 {
  float lanes[4];

  float operator[](int lane) const { return lanes[lane]; }
  Float4 operator+(Float4 b) const {
    return {lanes[0] + b[0], lanes[1] + b[1], lanes[2] + b[2], lanes[3] + b[3]};
  }
  Float4 operator-(Float4 b) const { return *this + b * -1; }
  Float4 operator*(float s) const { return {lanes[0] * s, lanes[1] * s, lanes[2] * s, lanes[3] * s}; }
};
#endif

inline Float4 load4(const void* floats) {
  Float4 lanes;
  std::memcpy(&lanes, floats, sizeof lanes);
  return lanes;
}

inline void store4(Float4 lanes, void* floats) { std::memcpy(floats, &lanes, sizeof lanes); }

inline Float4 widened(Point point) { return Float4{point.x, point.y, point.z, 0}; }
inline Point narrowed(Float4 lanes) { return {lanes[0], lanes[1], lanes[2]}; }

}  // namespace aspen
