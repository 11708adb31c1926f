#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/shape.h"

namespace aspen {

/// The frames that `path` stands for, by rising number: a folder of numbered OBJs or PLYs, or a name with
/// `####`, `*` or `%04d` for the number. Empty for any other path. Throws Error if there are none or one is
/// missing.
std::vector<std::filesystem::path> sequence_frames(const std::filesystem::path& path);

/// Notes how to read them all, if `path` is one file and the next number stands beside it.
void note_sequence(const std::filesystem::path& path, Notes& notes);

/// The motion of the vertices of `first`, read a file at a time. A frame with other vertices or faces throws.
std::unique_ptr<Clip> open_sequence(std::vector<std::filesystem::path> frames, const Mesh& first,
                                    const ReadOptions& options, Notes& notes);

}  // namespace aspen
