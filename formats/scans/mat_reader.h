#pragma once

#include <filesystem>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"

namespace aspen {

/// Reads a TreeQSM model from a MATLAB file, wherever among its variables that lies. Throws Error.
Skeleton read_mat(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen
