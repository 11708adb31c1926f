#pragma once

#include <filesystem>

#include "aspen/authoring/files.h"
#include "aspen/decoder.h"

// VRML97 that plays by itself, with no scripts. The decoder must have its header. Both throw Error.

namespace aspen::vrml {

/// Writes `mesh`, whose vertices are the decoder's tracks, with a CoordinateInterpolator of every frame.
void write_mesh(const std::filesystem::path& path, const Mesh& mesh, const Decoder& decoder,
                std::uint32_t clip = 0);

/// Writes the decoder's plant with bark and leaves. As much of it bends as a browser can bear, and each spray
/// of twigs beyond that moves as one piece. A note says how far that strays from the stream.
void write_plant(const std::filesystem::path& path, const Decoder& decoder, Notes& notes,
                 std::uint32_t clip = 0);

}  // namespace aspen::vrml
