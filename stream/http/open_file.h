#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

namespace aspen {

/// A regular file that is held open, so that one reply never mixes it with a file renamed over it.
class OpenFile {
 public:
  /// Opens `folder / path` without following any symbolic link in `path`. Gives null when that fails.
  static std::unique_ptr<OpenFile> beneath(const std::filesystem::path& folder,
                                           const std::filesystem::path& path);

  /// Takes over a file descriptor.
  explicit OpenFile(int descriptor) : descriptor_(descriptor) {}
  ~OpenFile();
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Differs once the file has been changed or replaced.
  [[nodiscard]] const std::string& version() const { return version_; }

  /// Gives the number of bytes read, which is zero at the end or on an error.
  [[nodiscard]] std::size_t read(std::uint64_t offset, std::span<char> bytes) const;
  /// As `platform::send_file`.
  [[nodiscard]] std::ptrdiff_t send(int socket, std::uint64_t offset, std::size_t size) const;

 private:
  int descriptor_;
  std::uint64_t size_ = 0;
  std::string version_;
};

}  // namespace aspen
