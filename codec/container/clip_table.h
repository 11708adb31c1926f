#pragma once

#include <optional>

#include "codec/container/header.h"

namespace aspen {

struct StoredClip {
  ClipHeader clip;
  /// Of the coded tracks. Only a rig's differs from the header's, which is of its vertices.
  float coded_tolerance = 0;
};

/// The clips section. A stream needs it if it has a rig, several clips, or a name for its only one.
Bytes write_clip_table(std::span<const StoredClip> clips);

/// Nothing if it is malformed, or does not fit the header.
std::optional<std::vector<StoredClip>> read_clip_table(const Header& header,
                                                       std::span<const std::byte> bytes);

}  // namespace aspen
