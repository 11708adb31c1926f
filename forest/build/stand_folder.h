#pragma once

#include <filesystem>

#include "forest/build/stand.h"

namespace aspen::forest {

/// Writes a stand and its lists beside `folder`, and then swaps the two in one step, so that a failure or a
/// kill leaves an existing stand as it was. Files there that are no part of a stand are kept. Throws Error.
void write_stand(const std::filesystem::path& folder, const Stand& stand);

/// Throws now what `write_stand` would throw after a long computation.
void check_stand_writable(const std::filesystem::path& folder);

}  // namespace aspen::forest
