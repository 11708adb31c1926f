#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "aspen/shape.h"

namespace aspen {

/// A mesh's faces in the order of a traversal, with its vertices numbered as that meets them. A corner also
/// stands for the edge that leads from it to the next one.
struct Topology {
  static constexpr std::uint32_t none = UINT32_MAX;

  /// A run of faces that shares no vertex with any other. It ends where the next one starts.
  struct Piece {
    std::uint32_t face = 0, corner = 0, vertex = 0;
    /// Its faces repeat those of so many earlier pieces, from `twin` on, over vertices of their own.
    std::uint32_t twin = none, twin_count = 0;
  };

  /// Each face's first corner, and then the number of corners.
  std::vector<std::uint32_t> starts{0};
  /// For each corner: its vertex, its face, and the corner whose edge runs back along its own, if any does.
  std::vector<std::uint32_t> vertices, faces, across;
  /// The last has no faces, and holds the vertices that none uses.
  std::vector<Piece> pieces;
  std::uint32_t vertex_count = 0;

  // The way back to the mesh's own order.
  std::vector<std::uint32_t> vertex_order, face_order;
  /// For each face, how far round the mesh's polygon its first corner here is.
  std::vector<std::uint32_t> rotations;

  [[nodiscard]] std::uint32_t face_count() const { return starts.size() - 1; }
  [[nodiscard]] std::uint32_t size_of(std::uint32_t face) const { return starts[face + 1] - starts[face]; }
  [[nodiscard]] std::span<const std::uint32_t> face(std::uint32_t index) const {
    return std::span(vertices).subspan(starts[index], size_of(index));
  }

  // These three pass `none` on.
  [[nodiscard]] std::uint32_t next(std::uint32_t corner) const {
    return corner == none                            ? none
           : corner + 1 == starts[faces[corner] + 1] ? starts[faces[corner]]
                                                     : corner + 1;
  }
  [[nodiscard]] std::uint32_t previous(std::uint32_t corner) const {
    return corner == none ? none : (corner == starts[faces[corner]] ? starts[faces[corner] + 1] : corner) - 1;
  }
  [[nodiscard]] std::uint32_t opposite(std::uint32_t corner) const {
    return corner == none ? none : across[corner];
  }

  /// Which corner of the mesh's own polygon this one is.
  [[nodiscard]] std::uint32_t place_of(std::uint32_t corner) const {
    return (corner - starts[faces[corner]] + rotations[faces[corner]]) % size_of(faces[corner]);
  }

  /// Where a piece ends. The last does at the last vertex.
  [[nodiscard]] Piece end_of(std::size_t piece) const {
    return piece + 1 < pieces.size() ? pieces[piece + 1] : Piece{face_count(), starts.back(), vertex_count};
  }

  /// How far back each face, corner and vertex of a piece has its twin. All are zero where it has none.
  [[nodiscard]] Piece lag_of(std::size_t piece) const {
    const Piece& own = pieces[piece];
    if (own.twin == none) return {};
    const Piece& twin = pieces[own.twin];
    return {own.face - twin.face, own.corner - twin.corner, own.vertex - twin.vertex};
  }

  /// Its edges are joined to none.
  void add_face(std::span<const std::uint32_t> corners);

  /// The face is the one before it, seen from behind.
  [[nodiscard]] bool is_back(std::uint32_t index) const;

  /// For each corner, its place in the mesh's own faces.
  [[nodiscard]] std::vector<std::uint32_t> corner_order() const;
  [[nodiscard]] IndexLists own_faces() const;
};

}  // namespace aspen
