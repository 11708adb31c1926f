#pragma once

#include <filesystem>

#include "forest/build/stand.h"

namespace aspen::forest {

/// Writes a stand and its lists beside `folder`, and then swaps the two, so that a failure or a kill never
/// leaves a stand that is partly new. Files there that are no part of a stand are kept. Throws Error.
void write_stand(const std::filesystem::path& folder, const Stand& stand);

/// Throws now what `write_stand` would throw after a long computation.
void check_stand_writable(const std::filesystem::path& folder);

}  // namespace aspen::forest
