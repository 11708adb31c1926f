#pragma once

#include <cstdint>
#include <optional>

#include "codec/mesh.h"
#include "codec/plant/plant.h"

namespace aspen {

/// A closed, tapered tube around each branch of `posed`, within about `flatness` metres of its surface.
/// The faces depend only on `rest`, the same plant in any pose, so every frame has the same.
/// Nothing if it would have more than `most_vertices`.
std::optional<Mesh> tube_mesh(const Plant& rest, const Plant& posed, double flatness,
                              std::uint64_t most_vertices = 1 << 24);

}  // namespace aspen
