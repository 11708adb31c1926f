#pragma once

#include <sys/stat.h>

#include <cstdio>
#include <ctime>
#include <filesystem>
#include <system_error>

namespace aspen::platform {

/// A new file in `folder` that has no name, and so goes with its process however that ends. Null where the
/// system or the file system has no such files.
std::FILE* open_nameless(const std::filesystem::path& folder);
/// Gives such a file a name. It sets errno and returns false if it cannot, as when the name is taken.
bool give_name(std::FILE* nameless, const char* name);

/// Waits until all that lies in `folder` is on the disk.
std::error_code sync_folder(const std::filesystem::path& folder);

/// Makes two folders of one file system change places. On Linux that is one step. The fallback takes three,
/// and a process that is killed between them leaves `second` under the name of `first`, with `.old` added.
std::error_code swap_folders(const std::filesystem::path& first, const std::filesystem::path& second);

timespec modification_time(const struct stat& status);

}  // namespace aspen::platform
