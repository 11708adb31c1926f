#pragma once

#include <map>
#include <memory>
#include <vector>

#include "aspen/authoring/scene.h"
#include "codec/container/chunk.h"
#include "stream/udp/asset.h"
#include "stream/udp/wire.h"

namespace aspen {

/// A file of chunks that depend on nothing, each of which all but fills a datagram.
inline Bytes plain_file(std::uint32_t chunk_count, std::uint8_t importance = 100,
                        std::size_t payload_size = 1100) {
  const Bytes payload(payload_size, std::byte{7});
  Bytes file;
  for (std::uint32_t i = 0; i < chunk_count; ++i)
    append_chunk(
        {.section = {SectionKind{30}, i}, .last = true, .importance = importance, .payload = payload}, file);
  return file;
}

/// Copies of one file, wanted as a test says.
struct MadeScene : Scene {
  using Weigher = std::function<std::vector<Interest>(const std::optional<Viewpoint>&)>;

  explicit MadeScene(Bytes bytes, std::uint32_t copies = 1, Weigher given = {})
      : file(std::make_shared<Asset>(std::move(bytes))), count(copies), weigher(std::move(given)) {}

  [[nodiscard]] std::uint32_t member_count() const override { return count; }
  [[nodiscard]] std::vector<Interest> weigh(const std::optional<Viewpoint>& viewpoint) const override {
    if (weigher) return weigher(viewpoint);
    std::vector<Interest> all(count);
    for (std::uint32_t i = 0; i < count; ++i) all[i] = {i, 1.0 / (i + 1)};
    return all;
  }
  [[nodiscard]] std::shared_ptr<const Asset> open(std::uint32_t member) const override {
    ++openings[member];
    return member == missing ? nullptr : file;
  }

  std::shared_ptr<const Asset> file;
  std::uint32_t count, missing = UINT32_MAX;
  Weigher weigher;
  mutable std::map<std::uint32_t, unsigned> openings;
};

/// What a client was handed.
struct Collection {
  std::map<std::uint32_t, std::map<std::uint32_t, Bytes>> assets;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> order;

  auto handler() {
    return [this](const datagram::Parcel& parcel) {
      assets[parcel.member][parcel.number].assign(parcel.bytes.begin(), parcel.bytes.end());
      order.emplace_back(parcel.member, parcel.number);
    };
  }

  Bytes file(std::uint32_t member = 0) {
    Bytes joined;
    for (const auto& [number, bytes] : assets[member])
      joined.insert(joined.end(), bytes.begin(), bytes.end());
    return joined;
  }
};

}  // namespace aspen
