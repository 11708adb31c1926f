#pragma once

// Encodes a plant or a mesh, with its motion. Link aspen::authoring.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "aspen/authoring/error.h"
#include "aspen/decoder.h"

namespace aspen {

struct ClipInfo {
  std::uint32_t track_count = 0;
  std::uint32_t frame_count = 0;
  double fps = 30;
  bool loop = false;  ///< The first frame follows the last.
  std::string name;
  /// The wind that made it, as in SwayOptions, by which a player scales and turns it. The speed is 0 for
  /// none.
  double wind_speed = 0, wind_direction = 0;
};

/// Motion that is read once, frame by frame, so that a long clip never has to fit in memory.
class Clip {
 public:
  virtual ~Clip() = default;

  [[nodiscard]] virtual ClipInfo info() const = 0;

  /// Writes every track's position in the next frame, in metres. Throws Error when that fails.
  virtual void read_frame(std::span<Point> positions) = 0;
};

/// Motion of a rig. Given to `encode_mesh` with that rig's rest pose, it is coded as joints and weights,
/// unless its vertices as tracks would be much smaller.
class RigClip : public Clip {
 public:
  /// The clips of one stream share one rig. Throws Error if it is malformed.
  explicit RigClip(std::shared_ptr<const Rig> rig);

  [[nodiscard]] const std::shared_ptr<const Rig>& rig() const { return rig_; }

  /// Sets every joint and weight, with unit rotations. Frames are asked for in any order, and several times.
  virtual void pose_at(std::uint32_t frame, RigPose& pose) = 0;

  /// The motion was made for the rig, and not recorded with it. The encoder then applies it to the vertices
  /// as they will be decoded, as it does a plant's, so that the shape and the motion each have their own
  /// tolerance.
  [[nodiscard]] virtual bool is_simulated() const { return false; }

  /// Skins the rig's vertices.
  void read_frame(std::span<Point> positions) final;
  /// Sets the frame that is read next.
  void seek(std::uint32_t frame) { next_frame_ = frame; }

 private:
  std::shared_ptr<const Rig> rig_;
  std::uint32_t next_frame_ = 0;
};

/// A clip held in memory, so that it can be read more than once.
struct Recording {
  ClipInfo info;
  std::vector<Point> points;  ///< Frame after frame.

  [[nodiscard]] std::span<const Point> frame(std::size_t index) const {
    return std::span(points).subspan(index * info.track_count, info.track_count);
  }
};

/// Reads all of `clip`. Throws Error.
Recording record(Clip& clip);

/// `recording` must outlive the clip.
std::unique_ptr<Clip> replay(const Recording& recording);

/// The motion that `decoder` has received, frame by frame and relative to the header's origin.
/// The decoder must have its header, and must outlive the clip. `clip` is one of its `clips()`. Once a rig
/// has arrived, this gives a RigClip.
std::unique_ptr<Clip> decoded_clip(const Decoder& decoder, std::uint32_t clip = 0);

/// Writes all of the first clip at once, frame after frame. `frames` has the header's track count times its
/// frame count, or it throws Error. `threads` is 0 for one on each core.
void decode_frames(const Decoder& decoder, std::span<Point> frames, unsigned threads);

/// One shoot of a measured or grown plant: a polyline with a radius at each point.
struct Axis {
  /// The axis that bears this one, which comes earlier in the skeleton. The trunk has -1.
  std::int32_t parent = -1;
  /// Where the parent bears it, as an index into the parent's points. A fraction lies between two of them.
  double attachment = 0;
  /// The axis's own points, at least one, from base to tip. The place on the parent is not among them:
  /// the branch runs from there to the first point.
  std::vector<Vec3> points;
  /// One for each point, above zero.
  std::vector<double> radii;
  /// For each point, its index in the source file and so in a point cache. Over the skeleton these
  /// hold each index once. Empty where the source has no such order.
  std::vector<std::uint32_t> vertices;
};

/// A plant as it is read or grown, before Bézier curves are fitted. In metres, in the source's own axes.
struct Skeleton {
  /// The trunk comes first, and is the only axis without a parent.
  std::vector<Axis> axes;
  Species species;
  Up up = Up::z;
};

struct Pooling;

/// The order of a file's motion.
enum class Order : std::uint8_t {
  layers,        ///< Bit planes by importance: any prefix gives nearly the best whole clip.
  depth_first,   ///< By time: the earliest frames become final first.
  coarse_first,  ///< Wavelet level by wavelet level.
};

struct EncodeOptions {
  /// In metres. Without one, each tolerance scales with the object.
  std::optional<double> shape_tolerance;
  std::optional<double> motion_tolerance;
  /// From 1, the fastest, to 9, the smallest.
  int effort = 5;
  Order order = Order::layers;
  /// 0 uses every core. The bytes are the same for any number.
  unsigned threads = 0;
  /// Only a Decoder that is given the same family can read the result.
  TransformFamily transform = wavelets();
  /// Told the share of the work that is done, from 0 to 1, on the calling thread.
  std::function<void(double)> on_progress;
  /// For the models of a stand, which share their tables.
  const Pooling* pooling = nullptr;
  /// 1 writes for the decoders of release 1.0. It has one clip, bakes a rig, and leaves out authored normals.
  std::uint8_t format_version = aspen::format_version;
  /// Without these, the faces within each part and the vertices come back in an order that costs nothing.
  /// Where only the vertices' order is asked for, the faces' is still kept if it adds under 2%.
  bool keeps_face_order = true, keeps_vertex_order = true;
  /// Without this, a second set of texture coordinates that no material uses is left out if it would take
  /// more bytes than all the rest of the geometry, as a light map's can.
  bool keeps_unused_uvs = true;
  /// Sends stand-ins ahead, for the time that the stream takes to arrive: tufts for a plant's foliage, a
  /// sketch of a large mesh, and thumbnails of its images.
  bool has_previews = true;
};

/// A whole file, and the errors measured by decoding it. Distances are in metres.
struct Encoded {
  std::vector<std::byte> bytes;
  Header header;
  double shape_error = 0;   ///< The largest, from an input point.
  double radius_error = 0;  ///< The largest, as a share of the input's radius.
  double motion_error = 0;  ///< The largest, over every track and frame. Of a rig, a bound on that.
  double motion_rms = 0;    ///< Of a rig, over some of the frames.
  /// For each of a mesh's tracks, the vertex of the input that it is.
  std::vector<std::uint32_t> sources;
  std::uint64_t frame_count = 0;      ///< Of all its clips.
  std::uint64_t unused_uv_bytes = 0;  ///< What those would have taken, if they were left out.
  bool has_face_order = true;         ///< A mesh's faces are in the input's order.
};

/// Makes the motion of a plant's tracks, relative to the same origin as the plant.
using Animator = std::function<std::unique_ptr<Clip>(const Plant&)>;

// These check their input, and throw Error if it is malformed or cannot be coded within the tolerances.
// They decode what they have made, so a result is known to keep its bounds. They read a clip once, on the
// calling thread, and hold at most 640 of its frames at a time. They pass on whatever a callback throws.

/// Fits Bézier branches to a skeleton. `animate`, if given, moves the plant as it will be decoded.
Encoded encode_plant(const Skeleton& skeleton, const Animator& animate, const EncodeOptions& options);

/// Keeps the skeleton's own points as the tracks of `cache`, in the order of `Axis::vertices`.
Encoded encode_plant(const Skeleton& skeleton, Clip& cache, const EncodeOptions& options);

/// `cache` is null for a still mesh.
Encoded encode_mesh(const Mesh& mesh, Clip* cache, const EncodeOptions& options);

/// These two store any number of clips with one shape. Each is known by the name in its `info`.
Encoded encode_plant_clips(const Skeleton& skeleton, std::span<const Animator> animators,
                           const EncodeOptions& options);
Encoded encode_mesh_clips(const Mesh& mesh, std::span<Clip* const> clips, const EncodeOptions& options);

}  // namespace aspen
