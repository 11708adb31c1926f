#pragma once

#include <vector>

#include "animation/encode/stream_parts.h"
#include "codec/encode/geometry_writer.h"
#include "codec/encode/packing.h"

namespace aspen {

/// Appends the sections of a mesh's appearance. `corners` has one for each kind, which may be empty.
void add_appearance(const Mesh& mesh, std::vector<Bytes> corners, const EncodeOptions& options,
                    StreamParts& parts);

/// Starts the sections with the faces and vertices that `geometry` has written.
void add_geometry(const GeometryWriter& geometry, const EncodeOptions& options, StreamParts& parts);

}  // namespace aspen
