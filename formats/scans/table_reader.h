#pragma once

#include <filesystem>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "formats/io/text_file.h"

namespace aspen {

/// Reads a table of cylinders or nodes, by the names of its columns and the shape of its rows.
/// Throws Error.
Skeleton read_table(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);
Skeleton read_table(TextFile& file, const ReadOptions& options, Notes& notes);

}  // namespace aspen
