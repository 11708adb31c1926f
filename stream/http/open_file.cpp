#include "stream/http/open_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "platform/files.h"
#include "platform/sockets.h"

namespace aspen {

std::unique_ptr<OpenFile> OpenFile::beneath(const std::filesystem::path& folder,
                                            const std::filesystem::path& path) {
  // Without O_NONBLOCK, opening a named pipe would stop the whole server.
  constexpr int flags = O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY;
  auto file = std::make_unique<OpenFile>(open(folder.c_str(), flags));
  for (const std::filesystem::path& name : path) {
    file = std::make_unique<OpenFile>(openat(file->descriptor_, name.c_str(), flags | O_NOFOLLOW));
  }
  struct stat status {};
  if (fstat(file->descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return nullptr;
  file->size_ = status.st_size;
  const timespec changed = platform::modification_time(status);
  file->version_ =
      fmt::format("{:x}-{:x}-{:x}.{:x}", status.st_ino, status.st_size, changed.tv_sec, changed.tv_nsec);
  return file;
}

OpenFile::~OpenFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::size_t OpenFile::read(std::uint64_t offset, std::span<char> bytes) const {
  const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
  return count > 0 ? count : 0;
}

std::ptrdiff_t OpenFile::send(int socket, std::uint64_t offset, std::size_t size) const {
  return platform::send_file(socket, descriptor_, offset, size);
}

}  // namespace aspen
