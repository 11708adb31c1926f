#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

namespace aspen {

/// A file that is read from start to end. Every failure throws an Error that names it.
class InputFile {
 public:
  /// The path `-` stands for standard input.
  explicit InputFile(const std::filesystem::path& path);

  [[nodiscard]] const std::string& name() const { return name_; }

  /// In bytes. Throws for a pipe, which has none.
  [[nodiscard]] std::uint64_t size() const;

  /// Fills `bytes` and returns its size, or less at the end of the file.
  std::size_t read(std::span<std::byte> bytes);

 private:
  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace aspen
