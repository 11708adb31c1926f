#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// Files that people bring, and Aspen does not read.

namespace aspen {

inline constexpr std::string_view point_cloud_advice =
    "fit cylinders to a scanned tree with TreeQSM, AdTree or raycloudtools, and give Aspen their table";

/// Throws an Error that says what to do, if the extension is that of a known format which is not read.
void refuse_foreign_format(const std::filesystem::path& path);

/// Throws an Error if a file that starts so is a web page or a Git LFS pointer.
void refuse_impostor(const std::string& name, std::string_view start);

}  // namespace aspen
