#pragma once

#include <memory>
#include <string>

#include "aspen/authoring/files.h"

namespace aspen {

/// Makes a loop of a clip whose last frame repeats its first within the tolerance, by dropping that frame. If
/// `options` declare a loop, any other clip becomes one whole. `clip` is a RigClip or a SeekableClip, of the
/// file `name`.
void close_loop(std::unique_ptr<Clip>& clip, const ReadOptions& options, const std::string& name,
                Notes& notes);

}  // namespace aspen
