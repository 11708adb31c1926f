#pragma once

#include "aspen/affine.h"
#include "codec/geometry/wedge_layout.h"

namespace aspen {

/// The cosine of 3°. A normal is coded within that of the one that is given.
inline constexpr double normal_tolerance = 0.99863;

/// For each wedge, the normal that its faces give. It is shorter than 1 as far as they cancel out.
std::vector<Vec3> found_normals(const Topology& topology, const Wedges& wedges,
                                std::span<const Vec3> vertices);

/// Whether a found normal can stand for an authored one, which is zero if there is none.
bool stands_for(Vec3 found, Vec3 authored);

/// Codes a unit normal for each wedge, or zero where the found one will do. `maps` take each piece's twin to
/// it.
void code_normals(ArithmeticCoder& coder, const Topology& topology, const Wedges& wedges,
                  std::span<const Vec3> found, std::span<const Affine> maps, std::vector<Vec3>& normals);

}  // namespace aspen
