#pragma once

#include <cstddef>
#include <filesystem>
#include <span>

#include "aspen/authoring/files.h"

namespace aspen {

/// Reads a glTF or GLB file's scene as one mesh, and some of its clips as RigClips. Throws Error.
Source read_gltf(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

/// The same from bytes, which can refer to no other file. Safe on any input.
Source read_gltf(std::span<const std::byte> bytes, const std::string& name, const ReadOptions& options,
                 Notes& notes);

}  // namespace aspen
