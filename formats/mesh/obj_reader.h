#pragma once

#include <filesystem>

#include "aspen/authoring/files.h"
#include "aspen/shape.h"

namespace aspen {

/// Reads the vertices, faces and lines of a Wavefront OBJ, in the file's order and in metres. Unless it is
/// `bare`, they come with their texture coordinates, normals, colours and materials. Throws Error.
Mesh read_obj(const std::filesystem::path& path, const ReadOptions& options, Notes& notes, bool bare = false);

/// Whether the comment at the top of an OBJ names one of these programs.
bool is_exported_by(const std::filesystem::path& path, std::string_view programs);

/// Notes a mesh that was taken to have Z up, if it stands on Y or comes from a program that usually writes Y
/// up.
void note_doubtful_up(const std::filesystem::path& path, const Mesh& mesh, Notes& notes);

}  // namespace aspen
