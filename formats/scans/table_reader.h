#pragma once

#include <filesystem>

#include "codec/skeleton.h"
#include "formats/read_options.h"

namespace aspen {

/// Reads a text table of cylinders or nodes, by the names of its columns and the shape of its rows.
/// Throws Error.
Skeleton read_table(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen
