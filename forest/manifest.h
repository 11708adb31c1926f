#pragma once

#include <span>

#include "aspen/forest.h"

namespace aspen::forest {

/// The whole file.
Bytes write_manifest(const Manifest& manifest);
/// Takes the whole file. Safe on any input.
Result<Manifest> read_manifest(std::span<const std::byte> file);

}  // namespace aspen::forest
