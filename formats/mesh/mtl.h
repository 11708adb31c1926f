#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "aspen/authoring/error.h"
#include "aspen/shape.h"
#include "formats/mesh/model_files.h"

// Wavefront's material libraries. They only change the look, so whatever is wrong with one gets a note.

namespace aspen {

/// Gathers those materials of an OBJ's libraries that are used, with their images.
class MtlReader {
 public:
  MtlReader(const std::filesystem::path& obj, Appearance& appearance, Notes& notes);

  /// `names` is all that follows `mtllib`.
  void add_library(const std::string& names);
  [[nodiscard]] bool is_empty() const { return defined_.empty(); }

  /// Its index in the appearance. One that no library defines is plain.
  std::uint32_t material(const std::string& name);

 private:
  struct Definition {
    Material material{.double_sided = true};
    std::array<std::string, Material::slots> images;
    std::string opacity_image;
  };

  std::optional<Bytes> read_file(std::string name);
  void read_library(const std::string& name, const Bytes& bytes);
  std::int32_t image(const std::string& name);
  void note(const std::string& text);

  std::string obj_;
  ModelFiles files_;
  Appearance& appearance_;
  Notes& notes_;
  std::size_t note_count_ = 0;
  std::map<std::string, Definition> defined_;
  std::map<std::string, std::int32_t> materials_, images_;
};

/// Writes the materials to `path`, and their images beside it. Returns each one's name there. Throws Error.
std::vector<std::string> write_mtl(const std::filesystem::path& path, const Appearance& appearance);

/// `name` as one word of an OBJ or MTL file.
std::string obj_word(std::string name);

}  // namespace aspen
