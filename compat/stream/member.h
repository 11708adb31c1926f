#pragma once

// A scene of release 1.0 made its members with this. New programs call `make_asset`.

#include "stream/scene.h"
#include "stream/udp/asset.h"

namespace aspen {

inline constexpr std::uint64_t largest_member = largest_asset;
inline constexpr std::uint32_t most_member_chunks = most_asset_chunks;

}  // namespace aspen
