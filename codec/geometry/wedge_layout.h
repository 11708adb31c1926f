#pragma once

#include "codec/geometry/value_coder.h"

namespace aspen {

/// The corners of a vertex that share a value make a wedge. A seam or a crease gives a vertex several.
struct Wedges {
  /// For each corner. They are numbered as they are met.
  std::vector<std::uint32_t> ids;
  /// For each piece, the number of its first wedge. The last piece's is their count.
  std::vector<std::uint32_t> firsts;
  /// For each piece, whether its wedges are its twin's.
  std::vector<std::uint8_t> follow_twins;

  [[nodiscard]] std::uint32_t count() const { return firsts.back(); }
};

/// A writer gives each corner's value, which says which of them are alike.
Wedges code_wedges(ArithmeticCoder& coder, const Topology& topology, std::span<const Steps> at_corners);

/// Codes the wedges' values, and leaves each corner's in `at_corners`. Texture coordinates come with
/// `places`, which are the topology's vertices.
void code_corner_values(ArithmeticCoder& coder, const Topology& topology, const Wedges& wedges,
                        unsigned channels, std::span<const Vec3> places, std::vector<Steps>& at_corners);

/// What a section of colours or texture coordinates starts with.
struct CornersStart {
  float step = 1;
  /// An earlier kind whose wedges it shares, since seams tend to coincide.
  std::optional<std::uint32_t> lender;
};
CornersStart code_corners_start(ArithmeticCoder& coder, std::uint32_t kind, const CornersStart& start);

}  // namespace aspen
