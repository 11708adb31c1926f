#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "formats/io/gzip.h"

namespace aspen {

/// A file that is read from start to end, and inflated if it is gzipped. Every failure throws an Error that
/// names it.
class InputFile {
 public:
  /// The path `-` stands for standard input.
  explicit InputFile(const std::filesystem::path& path);

  [[nodiscard]] const std::string& name() const { return name_; }

  [[nodiscard]] bool is_gzipped() const { return gunzip_ != nullptr; }

  /// In bytes, once inflated. Throws for a pipe, which has none.
  [[nodiscard]] std::uint64_t size() const;

  /// Fills `bytes` and returns its size, or less at the end of the file.
  std::size_t read(std::span<std::byte> bytes);

  /// Passes over so many bytes, or over the rest.
  void skip(std::uint64_t count);

 private:
  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::unique_ptr<Gunzip> gunzip_;
  mutable std::uint64_t inflated_size_ = 0;  ///< Zero until it has been counted.
};

/// For a library that opens files itself: the file as it is, or if it is gzipped, a temporary inflated copy.
class PlainCopy {
 public:
  explicit PlainCopy(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  struct Remover {
    void operator()(const std::filesystem::path* path) const;
  };

  std::filesystem::path path_;
  std::unique_ptr<const std::filesystem::path, Remover> temporary_;
};

}  // namespace aspen
