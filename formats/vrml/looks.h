#pragma once

#include <filesystem>
#include <map>

#include "aspen/authoring/files.h"
#include "aspen/shape.h"
#include "formats/vrml/geometry.h"

namespace aspen::vrml {

/// Gathers the appearance of a mesh from its shapes, in their order.
class Looks {
 public:
  /// Textures are sought from `folder`, or nowhere without one.
  Looks(const Scene& scene, std::optional<std::filesystem::path> folder, Notes& notes)
      : scene_(scene), folder_(std::move(folder)), notes_(notes) {}

  /// `corners` lists the geometry's corners in the order that the mesh has them. Throws Error.
  void add(const Node& shape, const Geometry& geometry, std::span<const std::uint32_t> smoothing,
           std::span<const std::uint32_t> corners);

  Appearance finish();

 private:
  Material material_of(const Node* appearance, const Geometry& geometry);
  std::int32_t image_of(const Node& texture);

  const Scene& scene_;
  std::optional<std::filesystem::path> folder_;
  Notes& notes_;
  Appearance result_;
  std::map<const Node*, std::int32_t> images_by_node_;
  std::map<std::string_view, std::int32_t> images_by_url_;
  std::map<std::vector<float>, std::uint32_t> materials_;
  bool has_colours_ = false;
};

}  // namespace aspen::vrml
