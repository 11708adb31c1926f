#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/shape.h"
#include "codec/container/header.h"

// GLB files, in metres with Y up. `motion` has no frames for a still shape. All throw Error.

namespace aspen {

/// A node for each part, with a morph target for each frame unless the part stays still.
void write_glb(const std::filesystem::path& path, const Header& header, const Mesh& mesh,
               const Recording& motion, Notes& notes);

/// A node for each part and each joint, with a skin, and an animation for each clip. Those are RigClips.
void write_glb(const std::filesystem::path& path, const Header& header, const Mesh& mesh, const Rig& rig,
               std::span<const std::unique_ptr<Clip>> clips, Notes& notes);

/// Bark and leaves as the viewer places them, on a skin whose joints follow the branches.
void write_glb(const std::filesystem::path& path, const Header& header, const Plant& plant,
               const Recording& motion, Notes& notes);

/// Throws if a GLB would need so many bytes, before they are made.
void check_glb_size(const std::filesystem::path& path, double bytes);

}  // namespace aspen
