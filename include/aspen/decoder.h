#pragma once

// Decodes a stream as its bytes arrive. Link aspen::runtime.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "aspen/rig.h"
#include "aspen/shape.h"

namespace aspen {

enum class Subject : std::uint8_t { plant, mesh };

/// The newest version of the file format that this release reads.
inline constexpr std::uint8_t format_version = 2;

/// What the first chunk says of the whole stream. One that comes from a Decoder is within the format's
/// limits.
struct Header {
  Subject subject = Subject::plant;
  Up up = Up::z;
  /// Add this to a shape or a pose to get the input's coordinates. It is zero unless the input lies
  /// so far out that floats would lose precision.
  Vec3 origin;
  /// The box around the shape at rest, relative to the origin.
  Point low, high;
  Species species;

  std::uint32_t branch_count = 0;
  std::uint32_t track_count = 0;
  /// Tracks are sent in tiers, the most important first.
  std::uint32_t tier_count = 0;
  /// The plant's control points are the input's own points, joined by straight pieces.
  bool keeps_points = false;
  float shape_tolerance = 0;

  std::uint32_t frame_count = 0;  ///< Zero for a still shape.
  std::uint32_t segment_frames = 0;
  /// So many segments make a segment group, and share a codebook and predictors.
  std::uint32_t reel_segments = 0;
  /// Bit `n` makes the wavelet level that is `n` from the finest start a pass.
  std::uint32_t layer_starts = 0;
  /// The id of the TransformFamily.
  std::uint8_t transform = 0;
  /// The motion comes in layers, the leading bits of its coefficients first.
  bool has_drafts = false;
  float fps = 0;
  float motion_tolerance = 0;
  /// The first frame follows the last.
  bool loop = false;

  /// It is a model of a stand, and takes tables from the stand's manifest.
  bool is_pooled = false;

  std::uint32_t chunk_count = 0;
  std::uint64_t byte_count = 0;  ///< Of the whole file.

  std::uint8_t version = format_version;
  /// Zero for a still shape.
  std::uint32_t clip_count = 0;
  /// The clip that the fields from `frame_count` to `loop` describe. `Decoder::header` gives the first.
  std::uint32_t clip = 0;

  // These are zero unless the mesh has a rig.
  std::uint32_t joint_count = 0;
  std::uint32_t morph_target_count = 0;
  /// The signals that move the rig. They, and not its vertices, are what the tiers hold.
  std::uint32_t channel_count = 0;

  /// The wind that the clip was simulated in, as in SwayOptions. The speed is 0 where the file does not say.
  float wind_speed = 0, wind_direction = 0;

  /// Bit `n` cuts the wavelets at frame 16 (n + 1), so that the frames before it need nothing of those after.
  std::uint32_t cuts = 0;
};

/// One of a stream's clips.
struct ClipHeader {
  std::string name;  ///< Perhaps empty.
  /// The stream's header, with this clip's frames, rate, loop and wind.
  Header header;
};

/// The clip's length in seconds. A loop includes the step from its last frame back to its first.
inline double duration(const Header& header) {
  if (header.frame_count == 0) return 0;
  return (header.frame_count - (header.loop ? 0 : 1)) / static_cast<double>(header.fps);
}

inline std::uint32_t segment_count(const Header& header) {
  return header.frame_count == 0 ? 0 : (header.frame_count - 1) / header.segment_frames + 1;
}

inline std::uint32_t frames_in_segment(const Header& header, std::uint32_t segment) {
  return std::min(header.segment_frames, header.frame_count - segment * header.segment_frames);
}

/// A basis for the signals of one segment. It must be orthonormal in position, and run from slow to fast.
class Transform {
 public:
  /// For each level of coefficients, where it ends. The first level is the mean alone.
  std::vector<std::uint32_t> level_ends;
  /// For each coefficient, the first frame that it moves.
  std::vector<std::uint32_t> due;

  virtual ~Transform() = default;

  [[nodiscard]] std::uint32_t size() const { return due.size(); }

  [[nodiscard]] virtual std::vector<double> analyse(std::span<const double> samples) const = 0;
  [[nodiscard]] virtual std::vector<double> synthesise(std::span<const double> coefficients) const = 0;

  /// Synthesises many signals at once: sample `t` of signal `i`, plus `offsets[i]`, goes to
  /// `out[t * stride + i]`. Each signal's coefficients are readable up to the next multiple of 16. By default
  /// it calls `synthesise` on each.
  virtual void run(std::span<const float* const> signals, const float* offsets, float* out,
                   std::size_t stride) const;
};

/// The transform for each length of segment. Others than the default serve to compare it with.
struct TransformFamily {
  /// Goes in the header, so that no decoder takes one family for another. 0 is Aspen's own.
  std::uint8_t id = 0;
  std::function<std::unique_ptr<Transform>(std::uint32_t size)> make;
};

/// Cubic B-spline wavelets on velocities.
const TransformFamily& wavelets();

struct Pool;
struct Received;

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

/// Stands for every tier that a stream has.
inline constexpr std::uint32_t all_tiers = UINT32_MAX;

/// A level of detail: the first so many tiers, and what is in them.
struct Detail {
  std::uint32_t tiers = 0;
  /// They hold a plant's first so many branches.
  std::uint32_t branch_count = 0;
  std::uint32_t track_count = 0;
};

/// Gathers a stream's chunks, in any order, and rebuilds the shape from them. A Player adds the motion.
///
/// Bytes from anyone may be fed. Whatever they are, no call reads out of bounds or allocates much beyond the
/// budget and the bytes themselves, every index in the shape is in range, and parents come before their
/// children. A forged stream can still give a shape that is ugly, or poses that are not finite.
///
/// The decoder keeps a copy of the stream, and what its players have decoded. Its const calls and its players
/// may run on several threads at once, while nothing feeds it.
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

  /// Trades memory for time: its players keep up to so many bytes of decoded frames between them, where they
  /// would keep 16 frames each. A frame is 12 bytes for each track. Once a whole loop is kept, playing and
  /// seeking only interpolate. The default is 0, and the memory budget does not count these bytes.
  void keep_frames(std::uint64_t bytes);

  /// A stand's models need its pool, which must outlive this. Set it before the first `feed`.
  void set_pool(const Pool* pool);

  /// Takes the next bytes of a stream, split anywhere, or whole chunks in any order. Repeats are ignored.
  /// It fails for damage, for a stream that is too new or over the budget, and for a second stream, whose
  /// chunks it then skips. Feeding may go on, and what does not depend on the fault still plays.
  /// It takes time in proportion to the bytes, and to the branches or vertices that they add or move.
  Result<Progress> feed(std::span<const std::byte> bytes);

  [[nodiscard]] Progress progress() const;

  /// Null until the first chunk has arrived. It then stays the same for as long as the decoder lives.
  [[nodiscard]] const Header* header() const;

  /// The branches so far, at rest. Empty for a mesh. A branch keeps its index as more arrive.
  [[nodiscard]] const Plant& plant() const;

  /// The mesh at rest. Empty for a plant, and until its vertices have arrived.
  [[nodiscard]] const Mesh& mesh() const;

  /// A rough and small stream of the same mesh, to show until `mesh()` has come and moves. It has tracks and
  /// joints of its own, but the same materials and first clip. It is still, or only joints move it. Null
  /// until its mesh is there, and in a stream that is quick without one or that came at once. It lives as
  /// long as this decoder, and grows as this is fed.
  [[nodiscard]] const Decoder* sketch() const;

  /// A small PNG file to show until that image of the mesh has come. Empty where there is none, or none yet.
  [[nodiscard]] std::span<const std::byte> thumbnail(std::uint32_t image) const;

  /// What moves the mesh, if a rig does. It comes together with `mesh()`, and then stays the same. Otherwise
  /// it has no vertices.
  [[nodiscard]] const Rig& rig() const;

  /// None for a still shape. The first comes with the header. Its name and the others come with the first of
  /// the motion. The span lasts until the next `feed`.
  [[nodiscard]] std::span<const ClipHeader> clips() const;

  /// Rises whenever `plant()`, `mesh()` or a thumbnail changes. Both references stay valid, but a pointer
  /// into either lasts only until the next `feed`.
  [[nodiscard]] std::uint32_t shape_revision() const;

  /// `segment` is below `segment_count(*header())`.
  [[nodiscard]] SegmentProgress segment_progress(std::uint32_t segment) const;
  /// The same for any of `clips()`.
  [[nodiscard]] SegmentProgress clip_progress(std::uint32_t clip, std::uint32_t segment) const;

  /// The first `tiers`, or as many of them as have arrived. A still or rigged mesh comes whole, whatever is
  /// asked.
  [[nodiscard]] Detail detail(std::uint32_t tiers) const;

  /// For each track, the track of the first `tiers` that stands in for it: itself, or the one that bears it.
  /// Mapping a mesh's indices through these gives a coarser mesh, on just those tracks. Empty before the
  /// shape.
  [[nodiscard]] std::vector<std::uint32_t> stand_ins(std::uint32_t tiers) const;

  /// For Aspen's own use.
  [[nodiscard]] const Received& received(std::uint32_t clip = 0) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen
