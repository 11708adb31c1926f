#pragma once

#include "aspen/types.h"

namespace aspen {

constexpr Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Point operator*(Point a, float factor) { return {a.x * factor, a.y * factor, a.z * factor}; }

}  // namespace aspen
