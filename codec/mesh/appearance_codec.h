#pragma once

#include <array>
#include <cstdint>

#include "aspen/shape.h"
#include "aspen/types.h"
#include "codec/container/section_store.h"

namespace aspen {

inline constexpr std::uint32_t most_parts = 1 << 16;
inline constexpr std::uint32_t most_materials = 1 << 14;
inline constexpr std::uint32_t most_images = 1 << 12;
/// In bytes. A longer name is cut.
inline constexpr std::uint32_t longest_name = 255;

/// A material's numbers, in the order that docs/format.md gives: 13 of its own, then 11 for each texture.
using MaterialFields = std::array<float, 13 + 11 * Material::slots>;
MaterialFields fields_of(const Material& material);

/// Whether they are finite, and those that choose something are in range.
bool are_sound(const MaterialFields& fields, std::uint32_t image_count);

/// The parts, the materials and the number of images.
Bytes write_materials(const Appearance& appearance);

/// Gives a mesh its appearance as the sections arrive.
class AppearanceDecoder {
 public:
  /// Takes in the sections that have become whole, and tells whether there were any. `mesh` has its faces
  /// and lines. A malformed section is reported once, and the others still count.
  Result<bool> update(const SectionStore& sections, Mesh& mesh);

 private:
  std::uint32_t taken_ = 0;  ///< A bit for each corners section, and then one for the materials.
};

}  // namespace aspen
