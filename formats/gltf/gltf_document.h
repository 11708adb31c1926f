#pragma once

#include <tiny_gltf.h>

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/files.h"
#include "aspen/shape.h"

namespace aspen {

/// Of a glTF or GLB file, with all that it refers to.
inline constexpr std::uint64_t most_gltf_bytes = (std::uint64_t{1} << 31) - 1;

/// A parsed glTF or GLB file. tinygltf checks few indices and no ranges, so all reading goes through here.
class GltfDocument {
 public:
  /// `path` names the file in messages. Other files are read only from its folder, and only with
  /// `reads_folder`.
  GltfDocument(std::span<const std::byte> bytes, const std::filesystem::path& path, bool reads_folder,
               Notes& notes);

  [[nodiscard]] const tinygltf::Model& model() const { return model_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Throws an Error that names the file.
  [[noreturn]] void fail(std::string_view cause) const;

  /// `what` is the kind of item, for the error if there is no such one.
  template <typename Item>
  [[nodiscard]] const Item& at(const std::vector<Item>& items, int index, std::string_view what) const {
    if (index < 0 || index >= std::ssize(items)) fail_missing(what, index);
    return items[index];
  }

  /// An accessor's numbers, `width` to an element, all finite. `use` says what they are for.
  std::vector<float> numbers(int accessor, int width, std::string_view use);
  /// The same for whole numbers below `limit`.
  std::vector<std::uint32_t> indices(int accessor, int width, std::size_t limit, std::string_view use);

  /// Empty where its file is missing.
  Image image(int index);

  /// Call before making `count` numbers from the file. Throws once a small file has claimed too many.
  void spend(std::uint64_t count);

 private:
  [[noreturn]] void fail_missing(std::string_view what, int index) const;
  [[nodiscard]] std::span<const unsigned char> view(int index) const;
  template <typename Number>
  std::vector<Number> read(int index, int width, std::string_view use);

  std::string name_;
  tinygltf::Model model_;
  std::uint64_t allowance_ = 0;
};

}  // namespace aspen
