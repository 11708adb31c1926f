#pragma once

#include <optional>

#include "codec/geometry/position_layout.h"

namespace aspen {

struct CopyFit {
  PieceCode::Kind kind = PieceCode::own;
  Affine map;
};

/// The simplest map that takes each of `twin` to within `tolerance` of its point of `copy`, if there is one.
std::optional<CopyFit> fit_copy(std::span<const Vec3> twin, std::span<const Vec3> copy, double tolerance);

/// The cheapest code of that kind for a piece, given its twin as decoded. Its step is no coarser than
/// `fineness` gives, which is fine enough for `tolerance`.
PieceCode code_copy(const PositionCoder& coder, std::size_t piece, std::span<const Vec3> copy,
                    PieceCode::Kind kind, std::uint32_t fineness, double tolerance);

}  // namespace aspen
