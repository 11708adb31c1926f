#pragma once

#include <cstdint>
#include <span>

#include "aspen/types.h"
#include "codec/container/chunk.h"
#include "forest/manifest.h"

// What the manifest and the tiles share: each is one section of chunks, which starts with plain fields.

namespace aspen::forest {

inline constexpr auto manifest_kind = static_cast<SectionKind>(20);
inline constexpr auto tile_kind = static_cast<SectionKind>(21);

Bytes write_section(SectionId id, std::span<const std::byte> section, std::uint8_t importance);

/// Joins the chunks of section `id`, which may be in any order, and skips others. Safe on any input.
Result<Bytes> read_section(SectionId id, std::span<const std::byte> file);

/// Stores values as they lie in memory. It mirrors FieldReader, so one template describes a layout for both.
struct FieldWriter {
  BitWriter bits;

  template <typename... Values>
  void operator()(const Values&... values) {
    (put(std::as_bytes(std::span(&values, 1))), ...);
  }

  void put(std::span<const std::byte> bytes) {
    for (const std::byte byte : bytes) bits.put(static_cast<unsigned>(byte), 8);
  }
};

struct FieldReader {
  BitReader bits;

  template <typename... Values>
  void operator()(Values&... values) {
    (get(std::as_writable_bytes(std::span(&values, 1))), ...);
  }

  void get(std::span<std::byte> bytes) {
    for (std::byte& byte : bytes) byte = static_cast<std::byte>(bits.get(8));
  }
};

template <typename Fields, typename Link>
void code_link(Fields& fields, Link& link) {
  fields(link.plants);
  if (link.plants > 0) fields(link.tile, link.bytes, link.lowest, link.highest, link.tallest);
}

/// No length in a stand is longer, in metres.
inline bool is_length(float value) { return value >= 0 && value <= 1e6F; }

inline bool is_sound(const TileLink& link, std::uint32_t tile_count) {
  return link.plants == 0 || (link.tile < tile_count && link.bytes > 0 && is_length(link.lowest) &&
                              is_length(link.highest) && is_length(link.tallest));
}

}  // namespace aspen::forest
