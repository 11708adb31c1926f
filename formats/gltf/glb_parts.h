#pragma once

#include "formats/gltf/glb_file.h"

namespace aspen {

/// A mesh's parts as glTF's primitives, with their materials and all that no pose changes.
class GlbParts {
 public:
  /// Some of the mesh's triangles, edges or points, over vertices of their own.
  struct Piece {
    std::vector<std::uint32_t> vertices;  ///< Of the surface for triangles, and otherwise tracks.
    std::vector<std::uint32_t> tracks;
    bool is_shaded = false;  ///< It has normals.
    gltf::Primitive primitive;
  };
  struct Node {
    std::string name;
    std::vector<Piece> pieces;
  };

  /// Throws Error if the mesh has not arrived.
  GlbParts(GlbFile& file, const Mesh& mesh);

  std::vector<Node> nodes;

  [[nodiscard]] const Surface& surface() const { return surface_; }

  /// Adds the piece's share of a place for each track and of a normal for each of the surface's vertices, or
  /// of changes to those.
  gltf::Attributes add_pose(const Piece& piece, std::span<const Point> pose, std::span<const Point> normals);

  /// Adds a node's mesh, and returns a glTF node that holds it.
  gltf::Node add_mesh(Node& node);

 private:
  void add_piece(Node& node, int mode, std::span<const std::uint32_t> corners, std::uint32_t material);
  void add_fixed(Piece& piece);

  GlbFile& file_;
  Surface surface_;
  bool has_normals_;
};

/// What each point has to add to get there.
std::vector<Point> changes(std::span<const Point> from, std::span<const Point> to);

}  // namespace aspen
