#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/entropy/bits.h"

namespace aspen {

/// A decoder skips kinds that it does not know.
enum class SectionKind : std::uint8_t {
  header,
  branch_models,
  instances,  ///< One for each tier of branches.
  details,    ///< One for each tier of branches.
  vertices,
  connectivity,
  segment_group,      ///< The codebook and sizes of a few segments.
  predictors,         ///< One for each segment group and tier.
  enhancement_layer,  ///< The coefficients of one segment and tier, less any base layer.
  base_layer,         ///< In version 1, the leading bits of those that matter most.
  materials,          ///< A mesh's parts and their materials.
  corners,            ///< One for each kind of value at the corners of faces.
  image,              ///< One for each image.
  index = 13,         ///< Where in the file the rest lies, for clients that ask for ranges.
  rig,                ///< Joints, weights and morph targets.
  clips,              ///< Their names and lengths.
  tufts,              ///< Where a plant's foliage will be.
  bearers,            ///< Which limbs bear its later tracks.
  sketch,             ///< A rough mesh, as a stream of its own.
  thumbnail,          ///< One for each large image.

  // Their names in release 1.0.
  reel = segment_group,
  strand = enhancement_layer,
  draft = base_layer,
};

/// Names a section: a run of bytes that travels in one or more chunks.
struct SectionId {
  SectionKind kind = SectionKind::header;
  std::uint32_t index = 0;

  auto operator<=>(const SectionId&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm.
};

inline bool is_motion(SectionKind kind) {
  return kind >= SectionKind::segment_group && kind <= SectionKind::base_layer;
}

/// With its envelope a chunk still fits a datagram of 1,200 bytes.
inline constexpr std::size_t largest_payload = 1120;
inline constexpr std::size_t most_dependencies = 3;

/// One part of a section. It depends on the part before it, and the first part on `dependencies`.
struct Chunk {
  SectionId section;
  std::uint32_t part = 0;
  bool last = false;
  /// The error that it removes for each of its bytes, on a logarithmic scale.
  std::uint8_t importance = 0;
  std::vector<SectionId> dependencies;
  /// In an enhancement layer, the frames that are final once this part is here. The last part needs none.
  std::uint32_t final_frames = 0;
  std::span<const std::byte> payload;
};

void append_chunk(const Chunk& chunk, Bytes& bytes);

struct ParsedChunk {
  enum class Status : std::uint8_t { whole, needs_more, damaged };

  Status status = Status::damaged;
  std::size_t size = 0;  ///< With its envelope.
  Chunk chunk;           ///< Its payload points into the bytes that were parsed.
};

/// Reads the chunk at the start of `bytes`, and checks its checksum. Safe on any input.
ParsedChunk parse_chunk(std::span<const std::byte> bytes);

}  // namespace aspen
