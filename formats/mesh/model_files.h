#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "aspen/types.h"

namespace aspen {

/// Of a model, with all that it refers to.
inline constexpr std::uint64_t most_model_bytes = (std::uint64_t{1} << 31) - 1;

/// Reads what a model's URIs name: data that they hold, or files in or below the model's own folder.
class ModelFiles {
 public:
  /// Without `reads_folder` no file is opened. The model itself has `model_bytes`.
  ModelFiles(const std::filesystem::path& model, bool reads_folder, std::uint64_t model_bytes);

  /// Nothing where there is no such file, or the data is not base64. Throws Error for a file that lies
  /// outside, and once the files come to more than `most_model_bytes`.
  std::optional<Bytes> read(const std::string& uri);

  /// By its plain name. Nothing where there is no such file, or it lies outside.
  std::optional<Bytes> read_if_inside(const std::string& name);

  /// Of the model and the files so far.
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  /// Empty where there is no such file, and nothing where it would lie outside.
  [[nodiscard]] std::optional<std::filesystem::path> locate(const std::string& name) const;
  [[nodiscard]] std::filesystem::path find(const std::string& name) const;
  Bytes read_whole(const std::filesystem::path& path);

  std::string model_;
  std::vector<std::filesystem::path> folders_;  ///< Where it was named, and where a link to it leads.
  std::uint64_t bytes_;
};

}  // namespace aspen
