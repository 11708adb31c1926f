#pragma once

#include <memory>

#include "animation/track_graph.h"
#include "codec/container/section_store.h"
#include "codec/geometry/geometry_reader.h"

namespace aspen {

/// A build for a browser can leave the code for meshes and rigs out.
#ifdef ASPEN_PLANTS_ONLY
inline constexpr bool plays_meshes = false;
#else
inline constexpr bool plays_meshes = true;
#endif

/// Builds a mesh of either version, with its rig and its appearance, as the sections arrive.
class MeshDecoder {
 public:
  /// Takes in the sections that have become whole, and tells whether there were any. They may take
  /// `spare_bytes` beyond the header's claim. A malformed section is reported once, and the others still
  /// count.
  Result<bool> update(const Header& header, const SectionStore& sections, std::uint64_t spare_bytes);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Rig& rig() const { return rig_; }
  /// Null for a still mesh, and until the vertices have arrived.
  [[nodiscard]] const std::shared_ptr<const TrackGraph>& graph() const { return graph_; }

 private:
  class Arrivals;

  void update_version_1(const Header& header, Arrivals& arrivals);
  void update_version_2(const Header& header, Arrivals& arrivals);
  bool read_rig(const Header& header, const Bytes& bytes, std::uint64_t room);
  void update_appearance(const Header& header, Arrivals& arrivals);

  Mesh mesh_;
  Rig rig_;
  std::shared_ptr<const TrackGraph> graph_;
  GeometryReader geometry_;
  /// What has been read, but cannot be shown without more.
  Mesh pending_;
  /// A bit for each section that has been tried, and for each of those that was sound.
  std::uint32_t tried_ = 0, sound_ = 0;
};

}  // namespace aspen
