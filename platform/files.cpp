#include "platform/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <string>

#include "platform/linux_calls.h"

namespace aspen::platform {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() { return {errno, std::generic_category()}; }

std::string handle_of(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

std::error_code sync_with(int (*call)(int), const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const std::error_code error = descriptor < 0 || call(descriptor) != 0 ? last_error() : std::error_code();
  if (descriptor >= 0) close(descriptor);
  return error;
}

}  // namespace

std::FILE* open_nameless([[maybe_unused]] const fs::path& folder) {
#ifdef __linux__
  const int descriptor =
      uses_linux_calls() ? open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
  if (descriptor < 0) return nullptr;
  // Without /proc it could never be named.
  if (access(handle_of(descriptor).c_str(), F_OK) == 0) {
    if (std::FILE* file = fdopen(descriptor, "wb")) return file;
  }
  close(descriptor);
#endif
  return nullptr;
}

bool give_name(std::FILE* nameless, const char* name) {
  return linkat(AT_FDCWD, handle_of(fileno(nameless)).c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
}

std::error_code sync_folder(const fs::path& folder) {
#ifdef __linux__
  // One flush for all is far quicker than one for each of a stand's thousands of tiles.
  if (uses_linux_calls()) return sync_with(syncfs, folder);
#endif
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->is_symlink()) continue;
    if (const std::error_code failure = sync_with(fsync, entry->path())) return failure;
  }
  return error ? error : sync_with(fsync, folder);
}

std::error_code swap_folders(const fs::path& first, const fs::path& second) {
#ifdef __linux__
  if (uses_linux_calls()) {
    if (renameat2(AT_FDCWD, first.c_str(), AT_FDCWD, second.c_str(), RENAME_EXCHANGE) == 0) return {};
    // Network file systems and old kernels cannot do it.
    if (errno != EINVAL && errno != ENOSYS) return last_error();
  }
#endif
  const fs::path aside = first.string() + ".old";
  std::error_code error, ignored;
  fs::rename(second, aside, error);
  if (error) return error;
  fs::rename(first, second, error);
  fs::rename(aside, error ? second : first, ignored);
  return error;
}

timespec modification_time(const struct stat& status) {
#ifdef __APPLE__
  return status.st_mtimespec;
#else
  return status.st_mtim;
#endif
}

}  // namespace aspen::platform
