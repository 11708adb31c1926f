#pragma once

#include <filesystem>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"

namespace aspen {

/// Reads a text table of cylinders or nodes, by the names of its columns and the shape of its rows.
/// Throws Error.
Skeleton read_table(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen
