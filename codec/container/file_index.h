#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/container/chunk.h"
#include "codec/container/header.h"

namespace aspen {

/// The part of a clip that a chunk is of use to.
struct Scope {
  enum class Kind : std::uint8_t {
    clip,
    segment_group,
    segment,
    later_clip,            ///< All of one clip after the first.
    reel = segment_group,  ///< Its name in release 1.0.
  };

  Kind kind = Kind::clip;
  std::uint32_t index = 0;

  bool operator==(const Scope&) const = default;
};

/// The first clip's only segment group or segment counts as the clip, and so does the shape.
Scope scope_of(const Header& header, SectionId section);

/// Neighbouring chunks of one scope. They need only runs before them, of their own scope or a wider one.
struct Run {
  Scope scope;
  std::uint8_t importance = 0;  ///< The mean over its bytes.
  std::uint32_t size = 0;

  bool operator==(const Run&) const = default;
};

/// The index lists the runs that follow it, up to the file's end.
Bytes write_index(std::span<const Run> runs);

/// Nothing if it is malformed, or does not fit the header.
std::optional<std::vector<Run>> read_index(const Header& header, std::span<const std::byte> bytes);

}  // namespace aspen
