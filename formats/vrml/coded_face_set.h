#pragma once

#include <array>
#include <optional>
#include <string>

#include "formats/vrml/face_set.h"
#include "formats/vrml/tuple_code.h"

namespace aspen::vrml {

/// One property of a CodedIndexedFaceSet.
struct Layer {
  Binding binding;
  std::optional<Quantised> values;  ///< Without them, the property's node keeps its own.
  /// Something else depends on the order of the values. It must be set where there are none.
  bool keeps_order = false;
};

struct CodedFaceSet {
  std::vector<std::uint32_t> sizes;            ///< Of the faces.
  std::array<std::optional<Layer>, 4> layers;  ///< As in `properties`. The first is always there.
};

// Both take what decoding makes from `allowance`, and throw Error if that is not enough.

/// Faces come back in another order, and so do values unless they keep theirs.
std::string encode_face_set(const CodedFaceSet& set, std::size_t& allowance);

/// Safe on any text. Throws Error if it is damaged.
CodedFaceSet decode_face_set(std::string_view code, std::size_t& allowance);

}  // namespace aspen::vrml
