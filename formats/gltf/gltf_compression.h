#pragma once

#include <functional>
#include <span>

#include "aspen/types.h"
#include "formats/gltf/gltf_model.h"

// Each throws Error, with the cause alone, if the bytes are damaged.

namespace aspen {

/// The bytes of a buffer view that EXT_meshopt_compression has packed.
Bytes unpack_meshopt(const gltf::MeshoptView& view, std::span<const std::byte> packed);

/// Some numbers that Draco has packed, all as floats or all as 32-bit indices.
struct DracoNumbers {
  std::string name;  ///< Of the attribute, or empty for the triangles' indices.
  std::size_t count = 0, width = 0;
  Bytes bytes;
};

/// `attributes` has Draco's own number for each. `spend` is told each count of numbers before they are made.
std::vector<DracoNumbers> unpack_draco(const gltf::Attributes& attributes, std::span<const std::byte> packed,
                                       const std::function<void(std::uint64_t)>& spend);

}  // namespace aspen
