#pragma once

#include <filesystem>

#include "codec/skeleton.h"
#include "formats/read_options.h"

namespace aspen {

/// Reads a TreeQSM model from a MATLAB file, wherever among its variables that lies. Throws Error.
Skeleton read_mat(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen
