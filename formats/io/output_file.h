#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <span>
#include <string_view>

namespace aspen {

/// A file that takes its name only once it is whole, so that a failure never damages an existing one.
/// Every failure throws an Error that names it.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  /// Removes what was written, unless it was committed.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::span<const std::byte> bytes);
  void write(std::string_view text) { write(std::as_bytes(std::span(text))); }

  /// Puts the file in place. Nothing may be written afterwards.
  void commit();

 private:
  /// Unless the staging file has a name, tries hidden ones until `make` has made a file of one.
  void name_staging_file(const std::function<bool(const char*)>& make);
  [[noreturn]] void fail(int error_number) const;

  std::filesystem::path name_, target_, staging_;
  std::FILE* file_ = nullptr;
};

/// Throws now what opening an OutputFile would throw after a long computation.
inline void check_writable(const std::filesystem::path& path) { const OutputFile trial(path); }

}  // namespace aspen
