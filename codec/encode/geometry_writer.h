#pragma once

#include "aspen/authoring/encoder.h"
#include "codec/geometry/geometry_reader.h"

namespace aspen {

/// Writes the sections of a mesh of version 2, and reads them back as a client would.
class GeometryWriter {
 public:
  /// `vertices` are stored for the mesh's own, each within `tolerance`. They are relative to the header's
  /// origin. The mesh must outlive this. Throws Error.
  GeometryWriter(const Mesh& mesh, std::span<const Vec3> vertices, const Header& header, double tolerance,
                 const EncodeOptions& options);

  Bytes connectivity, positions;
  /// Where the faces' order is optional and the vertices' is not, a connectivity that keeps both. It goes
  /// with the same other sections.
  Bytes ordered_connectivity;
  /// For each vertex of the stream, the mesh's own.
  std::vector<std::uint32_t> sources;
  /// The stream's vertices, as decoded.
  std::vector<Vec3> decoded;

  /// Its orders lead to the stream's vertices and faces.
  [[nodiscard]] const Topology& topology() const { return reader_.topology(); }

  /// For each kind, the corners section, or nothing if there is none to send. `rest` has the stream's
  /// vertices at rest, as decoded.
  [[nodiscard]] std::vector<Bytes> write_corners(const std::vector<Vec3>& rest) const;

 private:
  [[nodiscard]] std::vector<Steps> smoothing() const;

  const Mesh& mesh_;
  std::vector<std::uint32_t> corners_;  ///< For each of the traversal's, the mesh's own.
  GeometryReader reader_;
};

}  // namespace aspen
