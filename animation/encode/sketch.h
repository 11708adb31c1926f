#pragma once

#include "animation/encode/stream_parts.h"

namespace aspen {

/// A stream of a rough form of the mesh, with about a fourteenth of the bytes that `parts` has without its
/// images. A tree's sways. Empty where the mesh is quick to arrive, or has no rough form.
Bytes sketch_of(const Mesh& mesh, const StreamParts& parts, const EncodeOptions& options);

}  // namespace aspen
