#pragma once

#include "aspen/affine.h"
#include "codec/container/header.h"
#include "codec/geometry/wedge_layout.h"

namespace aspen {

/// Reads the sections of a mesh of version 2, each after those that it needs. Every method returns false for
/// malformed bytes, and then leaves the mesh as it was.
class GeometryReader {
 public:
  /// Faces and lines together may have `room` corners.
  bool read_connectivity(const Header& header, const Bytes& bytes, std::uint32_t room, Mesh& mesh);
  /// Relative to the origin.
  bool read_vertices(const Header& header, const Bytes& bytes, std::vector<Vec3>& vertices);
  /// Whether a corners section needs no other, or that one has been read.
  [[nodiscard]] bool is_ready_for(const Bytes& bytes, std::uint32_t kind) const;
  /// The mesh has its vertices at rest.
  bool read_corners(const Bytes& bytes, std::uint32_t kind, Mesh& mesh);

  [[nodiscard]] const Topology& topology() const { return topology_; }
  [[nodiscard]] std::span<const Affine> maps() const { return maps_; }
  /// What helps to code that kind of value: for texture coordinates the vertices as stored, in the topology's
  /// order.
  [[nodiscard]] std::span<const Vec3> places_for(std::uint32_t kind) const {
    return kind >= corner_uvs ? places_ : std::span<const Vec3>{};
  }

 private:
  void take_smoothing(Mesh& mesh) const;
  bool read_normals(ArithmeticCoder& coder, Mesh& mesh) const;

  Topology topology_;
  std::vector<Affine> maps_;
  std::vector<Vec3> places_;
  /// Of each kind that has been read.
  std::array<Wedges, corner_normals> wedges_;
};

/// The items that `order` names, in turn.
template <typename Item>
std::vector<Item> gathered(const std::vector<Item>& items, const std::vector<std::uint32_t>& order) {
  std::vector<Item> result(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) result[i] = items[order[i]];
  return result;
}

/// Undoes `gathered`, where `order` is a permutation.
template <typename Item>
std::vector<Item> scattered(const std::vector<Item>& items, const std::vector<std::uint32_t>& order) {
  std::vector<Item> result(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) result[order[i]] = items[i];
  return result;
}

/// The earlier kind of value, if any, that a corners section of version 2 cannot be read without.
std::optional<std::uint32_t> lender_of(const Bytes& bytes, std::uint32_t kind);

}  // namespace aspen
