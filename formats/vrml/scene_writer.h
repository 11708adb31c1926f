#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "aspen/shape.h"
#include "codec/container/header.h"
#include "formats/io/output_file.h"

namespace aspen::vrml {

/// Writes the nodes of a scene that stands upright before a viewpoint, and has one looping clock.
/// Every failure throws Error.
class SceneWriter {
 public:
  /// Shapes will name the materials of `look`, whose images are written beside the scene.
  SceneWriter(const std::filesystem::path& path, const Header& header, const Appearance& look);

  void write(std::string_view text) { file_.write(text); }

  /// Positions, rounded to a tenth of the stream's finer tolerance or less, with a comma after them.
  void write(std::span<const Vec3> points);

  /// A Shape for each part of `mesh`, which all share one Coordinate of this name.
  void write_shapes(const Mesh& mesh, const std::string& coordinate);

  /// Starts an interpolator with a key for each of these frames. Its values come next.
  void begin_keys(std::string_view type, const std::string& name, std::span<const std::uint32_t> frames);
  /// Ends it, and has it drive `target`, which is a node's name, a dot and a field.
  void end_keys(const std::string& name, const std::string& target);

  /// One more than the clip's frames if it loops, because the first comes again.
  [[nodiscard]] std::uint32_t key_count() const { return header_.frame_count + (header_.loop ? 1 : 0); }
  /// The frames from 0 to `key_count()`.
  [[nodiscard]] std::vector<std::uint32_t> every_frame() const;

  void commit();

 private:
  std::string appearance(std::uint32_t index);
  void write_faces(const Mesh& mesh, std::size_t first_face, std::size_t first_corner, const Part& part);

  const std::filesystem::path path_;
  const Header& header_;
  const Appearance& look_;
  OutputFile file_;
  double scale_;
  std::vector<bool> defined_;
  std::string routes_;
};

}  // namespace aspen::vrml
