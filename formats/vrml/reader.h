#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/shape.h"

namespace aspen::vrml {

/// All that a scene draws, in world space.
struct Baked {
  Mesh mesh;                     ///< At the first frame.
  std::unique_ptr<Clip> motion;  ///< Null for a still scene.
};

/// Reads VRML97 or classic X3D, packed or plain, from a file's bytes. Textures are sought from `folder`, if
/// there is one. Safe on any bytes. Throws Error.
Baked read_scene(std::string bytes, const std::string& name,
                 const std::optional<std::filesystem::path>& folder, const ReadOptions& options,
                 Notes& notes);

/// The file may be gzipped.
Baked read_scene(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen::vrml
