#pragma once

#include <filesystem>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"

namespace aspen {

/// Reads a multiscale tree graph with coordinates, and the dressing file beside it. Throws Error.
Skeleton read_mtg(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen
