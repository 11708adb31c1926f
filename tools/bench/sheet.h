#pragma once

#include <cstdint>
#include <memory>

#include "aspen/authoring/encoder.h"

namespace aspen::bench {

/// A sheet with a vertex every 2 cm. It is as hard to code for each vertex at any size.
Mesh sheet(std::uint32_t vertex_count);

/// Waves that cross a sheet, made as they are read so that no clip has to be stored.
std::unique_ptr<Clip> ripples(const Mesh& mesh, std::uint32_t frame_count);

}  // namespace aspen::bench
