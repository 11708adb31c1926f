#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace aspen {

enum class FileKind : std::uint8_t { aspen, mtg, obj, mdd, pc2, csv, mat, ply, gltf, glb, vrml };

/// `path` without a last `.gz`.
std::filesystem::path without_gz(const std::filesystem::path& path);

/// What the extension names, in any letter case and before any `.gz`. Every table counts as `csv`, and
/// classic X3D as `vrml`.
std::optional<FileKind> kind_of(const std::filesystem::path& path);

/// As `kind_of`, but throws Error for a file that Aspen does not read, or a page in its place. Standard
/// input, `-`, is a stream.
FileKind input_kind(const std::filesystem::path& path);

/// The extension, without its dot.
std::string_view name_of(FileKind kind);

inline bool is_cache(std::optional<FileKind> kind) { return kind == FileKind::mdd || kind == FileKind::pc2; }

}  // namespace aspen
