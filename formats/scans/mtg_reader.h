#pragma once

#include <filesystem>

#include "codec/skeleton.h"
#include "formats/read_options.h"

namespace aspen {

/// Reads a multiscale tree graph with coordinates, and the dressing file beside it. Throws Error.
Skeleton read_mtg(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen
