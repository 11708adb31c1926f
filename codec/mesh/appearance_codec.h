#pragma once

#include <array>
#include <cstdint>

#include "aspen/shape.h"
#include "aspen/types.h"

namespace aspen {

inline constexpr std::uint32_t most_parts = 1 << 16;
inline constexpr std::uint32_t most_materials = 1 << 14;
inline constexpr std::uint32_t most_images = 1 << 12;

/// A material's numbers, in the order that docs/format.md gives: 13 of its own, then 11 for each texture.
using MaterialFields = std::array<float, 13 + 11 * Material::slots>;
MaterialFields fields_of(const Material& material);

/// Whether they are finite, and those that choose something are in range.
bool are_sound(const MaterialFields& fields, std::uint32_t image_count);

/// The parts, the materials and the number of images.
Bytes write_materials(const Appearance& appearance, std::uint8_t version);

/// Gives those to a mesh that has its faces and lines, unless they are malformed or are more than `room`.
bool read_materials(const Bytes& bytes, std::uint8_t version, std::size_t room, Mesh& mesh);

}  // namespace aspen
