#pragma once

#include <filesystem>

#include "aspen/authoring/encoder.h"

namespace aspen {

/// Writes a plant as a CSV of cylinders under SimpleForest's column names, with `origin` added. Each axis
/// must be borne at one of its parent's points. Throws Error.
void write_cylinders(const std::filesystem::path& path, const Skeleton& skeleton, Vec3 origin);

}  // namespace aspen
