#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/files.h"
#include "aspen/shape.h"
#include "formats/gltf/gltf_model.h"
#include "formats/mesh/model_files.h"

namespace aspen {

/// A parsed glTF or GLB file. The model's indices and ranges are unchecked, so all reading goes through here.
class GltfDocument {
 public:
  /// `path` names the file in messages. Other files are read only from its folder, and only with
  /// `reads_folder`.
  GltfDocument(std::span<const std::byte> bytes, const std::filesystem::path& path, bool reads_folder,
               Notes& notes);

  [[nodiscard]] const gltf::Model& model() const { return model_; }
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
  void parse(std::string_view json, Notes& notes);
  /// `own` is the data of a GLB.
  void load(std::span<const std::byte> own, ModelFiles& resources);
  /// These two put plain buffers in the place of what meshoptimizer and Draco have packed.
  void unpack_view(std::size_t index);
  void unpack_primitive(std::size_t mesh, gltf::Primitive& primitive);
  gltf::BufferView add_buffer(Bytes bytes, std::size_t stride);
  [[noreturn]] void fail_missing(std::string_view what, int index) const;
  [[nodiscard]] std::span<const std::byte> view(int index) const;
  template <typename Number>
  std::vector<Number> read(int index, int width, std::string_view use);

  std::string name_;
  gltf::Model model_;
  std::vector<Bytes> buffers_, images_;  ///< Empty for an image that is missing, or lies in a buffer.
  std::uint64_t allowance_ = 0;
};

}  // namespace aspen
