#pragma once

#include <span>

#include "formats/io/text_file.h"
#include "formats/mesh/mtl.h"

namespace aspen {

/// Gathers the look of an OBJ as its statements go by. Whatever is wrong with that gets a note.
class ObjAppearance {
 public:
  using Words = std::span<const std::string_view>;

  ObjAppearance(const std::filesystem::path& path, TextFile& file, Mesh& mesh, Notes& notes)
      : file_(file), mesh_(mesh), notes_(notes), library_(path, mesh.appearance, notes) {}

  /// Called after the mesh has taken what the statement adds to it.
  void take(const std::string& keyword, Words words);
  /// Gives the mesh its appearance.
  void finish();

 private:
  /// The texture coordinates or the normals.
  struct Listed {
    std::vector<Vec3> values;
    std::vector<std::int64_t> corners;  ///< From 1, or 0 for none.
    std::size_t bad_line = 0;
  };

  void add_value(Words words, Listed& listed);
  void add_corner(std::string_view number, Listed& listed);
  void add_colour(Words words);
  /// Each corner's, or nothing.
  std::vector<Vec3> at_corners(const Listed& listed, const char* what);
  void finish_colours();
  void finish_parts();

  TextFile& file_;
  Mesh& mesh_;
  Notes& notes_;
  MtlReader library_;
  Listed uvs_, normals_;
  std::vector<std::array<double, 4>> colours_;  ///< For each vertex. Below zero where it has none.
  std::string object_, material_;
  std::vector<std::pair<Part, std::string>> parts_;  ///< With their materials' names.
};

}  // namespace aspen
