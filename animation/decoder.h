#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "codec/container/header.h"
#include "codec/mesh.h"
#include "codec/plant/plant.h"
#include "codec/result.h"

namespace aspen {

struct Pool;
struct Received;
struct TransformFamily;

struct Progress {
  std::uint64_t bytes = 0;   ///< In the sound chunks so far.
  std::uint32_t chunks = 0;  ///< Sound chunks so far.
  bool complete = false;     ///< Every chunk is here.
};

/// How much of one segment's motion has arrived.
struct SegmentProgress {
  std::uint32_t first_frame = 0;
  std::uint32_t frame_count = 0;
  /// So many frames from the segment's start are final, and so within the tolerance.
  std::uint32_t final_frames = 0;
  /// The share of the segment's bytes, from 0 to 1.
  float arrived = 0;
};

/// Gathers a stream's chunks, in any order, and rebuilds the shape from them. A Player adds the motion.
class Decoder {
 public:
  Decoder();
  /// For streams that were made to compare another transform with Aspen's.
  explicit Decoder(const TransformFamily& transforms);
  ~Decoder();

  /// A stream that would take more memory than this to play is refused before that is allocated.
  /// Set it before the first `feed`.
  void set_memory_budget(std::uint64_t bytes);
  static constexpr std::uint64_t default_memory_budget = 1 << 30;

  /// A stand's models need its pool, which must outlive this. Set it before the first `feed`.
  void set_pool(const Pool* pool);

  /// Takes the next bytes of a stream, split anywhere. Safe on any input.
  /// After a damaged chunk has been reported, feeding may go on: what does not depend on it still plays.
  Result<Progress> feed(std::span<const std::byte> bytes);

  [[nodiscard]] Progress progress() const;

  /// Null until the first chunk has arrived.
  [[nodiscard]] const Header* header() const;

  /// The branches so far, at rest. Empty for a mesh. A branch keeps its index as more arrive.
  [[nodiscard]] const Plant& plant() const;

  /// The mesh at rest. Empty for a plant, and until its vertices have arrived.
  [[nodiscard]] const Mesh& mesh() const;

  /// Rises whenever `plant()` or `mesh()` changes.
  [[nodiscard]] std::uint32_t shape_revision() const;

  /// `segment` is below `segment_count(*header())`.
  [[nodiscard]] SegmentProgress segment_progress(std::uint32_t segment) const;

  /// What a SegmentDecoder works from. It is valid once there is a header.
  [[nodiscard]] const Received& received() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen
