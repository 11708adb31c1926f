#pragma once

#include <filesystem>
#include <memory>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"

namespace aspen {

/// Opens a LightWave MDD point cache, to be read frame by frame. Throws Error.
std::unique_ptr<Clip> open_mdd(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

/// Writes all of `clip`, with `origin` added. Throws Error.
void write_mdd(const std::filesystem::path& path, Clip& clip, Vec3 origin);

}  // namespace aspen
