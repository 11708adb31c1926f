#pragma once

#include <cstdint>
#include <span>

#include "codec/entropy/bits.h"

namespace aspen {

/// Seven bits a byte, lowest first, with the high bit set on all but the last.
inline void put_varint(BitWriter& writer, std::uint32_t value) {
  for (; value >= 128; value >>= 7) writer.put(value % 128 + 128, 8);
  writer.put(value, 8);
}

/// Takes bytes and varints from the front of `rest`. Past the end it reads zeros, and `overrun` says so.
struct FieldReader {
  std::span<const std::byte> rest;
  bool overrun = false;

  unsigned byte() {
    if (rest.empty()) {
      overrun = true;
      return 0;
    }
    const auto value = static_cast<unsigned>(rest.front());
    rest = rest.subspan(1);
    return value;
  }

  std::uint32_t varint() {
    std::uint32_t value = 0;
    for (unsigned shift = 0, next = 128; next >= 128 && shift < 32; shift += 7) {
      next = byte();
      value |= next % 128 << shift;
    }
    return value;
  }
};

}  // namespace aspen
