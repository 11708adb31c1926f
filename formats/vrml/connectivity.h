#pragma once

#include <cstdint>
#include <vector>

#include "aspen/shape.h"
#include "formats/vrml/range_coder.h"

namespace aspen::vrml {

/// A face as the traversal met it. Its corners start at the edge that it was entered by.
struct VisitedFace {
  std::uint32_t first = 0, size = 0;  ///< Among the traversal's corners.
  bool flipped = false;               ///< Its corners were met against its own winding.
  std::uint32_t turn = 0;             ///< Where its own first corner is, once it is wound its own way.
  /// Corners of the face that it was entered from: the one at this face's second vertex, and the one before
  /// that. -1 for a face that starts a component.
  std::int32_t shared = -1, beyond = -1;
};

/// A polygon mesh in the order of a region that grows face by face.
struct Traversal {
  std::vector<VisitedFace> faces;
  std::vector<std::uint32_t> corners;  ///< Their vertices, numbered as they are first met.
  /// Only a writer has these: where each face and corner is in the input.
  std::vector<std::uint32_t> input_faces, input_corners;
};

/// Codes any faces of three corners or more, manifold or not. A reader ignores `input`.
Traversal code_connectivity(RangeCoder& coder, const IndexLists& input, std::size_t& allowance);

}  // namespace aspen::vrml
