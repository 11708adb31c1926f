#pragma once

// All that a renderer needs to draw a stream: buffers that stay on the GPU, at several levels of detail, and
// a frame's joint matrices in a wind of the scene's own. A generated plant comes as the same kind of skinned
// mesh as an artist's. Link aspen::runtime.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "aspen/player.h"

namespace aspen {

/// The triangles of one level of detail, in the file's own axes. They face outward, anticlockwise.
struct FigureLevel {
  // For each vertex. Texture coordinates and colours are empty where there are none.
  std::vector<Point> positions, normals;
  std::array<std::vector<Uv>, uv_set_count> uvs;
  /// Linear, with opacity last. They multiply the base colour, and may exceed 1.
  std::vector<std::array<float, 4>> colours;
  /// Empty unless the figure is skinned. A vertex's weights sum to 1. Those that flutter a leaf are tiny, so
  /// keep them as floats.
  std::vector<std::array<std::uint16_t, 4>> joints;
  std::vector<std::array<float, 4>> weights;
  /// In a mesh's finest level, each vertex's place in a pose. Its vertices are those of `surface_of`.
  std::vector<std::uint32_t> tracks;

  std::vector<std::uint32_t> indices;
  /// Where each of the figure's parts ends in `indices`.
  std::vector<std::uint32_t> part_ends;
  std::uint32_t joint_count = 0;
};

struct FigurePart {
  std::string name;  ///< A generated plant has "bark" and then "leaves".
  std::uint32_t material = 0;
};

struct FigureImage {
  /// Both are 0 for a PNG, JPEG or WebP file. Otherwise `bytes` has rows of Rgba, from the top.
  std::uint32_t width = 0, height = 0;
  /// Until all of it has arrived this is a thumbnail, or empty.
  std::span<const std::byte> bytes;
};

/// A decoder's shape as of the last `update`, ready to draw. Any number of copies share one. Until the
/// shape is all there, a plant has stand-ins for its foliage, and a large mesh is its sketch.
///
/// `update` counts as feeding the decoder. The const calls may run on several threads at once. What they
/// return lasts until an `update` that returns true.
class Figure {
 public:
  /// The decoder must outlive it.
  explicit Figure(const Decoder& decoder);
  ~Figure();

  /// Takes up what has arrived, and returns whether the shape has changed. That takes some tens of
  /// milliseconds for a large tree, so while one loads, call it a few times a second. A call a second after
  /// the last frees the stand-ins.
  bool update();
  /// Zero until there is something to draw. It rises with each change.
  [[nodiscard]] std::uint32_t revision() const;

  /// Joints move it. That is so unless it is a mesh with baked motion, morph targets, lines, no faces, or
  /// over four joints on a vertex. Such a mesh takes its vertices from `Player::pose`.
  [[nodiscard]] bool is_skinned() const;
  /// It is a plant or a rigged tree, and so has levels of detail and takes a wind.
  [[nodiscard]] bool is_tree() const;

  /// Level 0 is the whole shape. Each later one is for half as many pixels across.
  [[nodiscard]] std::uint32_t level_count() const;
  /// The level for a copy whose longest side covers so many pixels.
  [[nodiscard]] std::uint32_t level_for(double pixels) const;
  /// It is made when it is first asked for. An index past the last gives the last.
  [[nodiscard]] const FigureLevel& level(std::uint32_t index) const;

  [[nodiscard]] std::span<const FigurePart> parts() const;
  /// At least one, once there is something to draw.
  [[nodiscard]] std::span<const Material> materials() const;
  [[nodiscard]] std::span<const FigureImage> images() const;

  /// For Aspen's own use.
  struct State;
  [[nodiscard]] State& state() const { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

/// One wind over a scene, in the scene's axes. Either y or z may be up.
struct SceneWind {
  Vec3 velocity;  ///< The mean, in m/s.
  /// How strong the gusts are that travel across the scene. With 0 there are only those in the clips.
  double gustiness = 1;
  /// How far the air has gone. It carries the gusts.
  Vec3 drift;

  /// Lets time pass, in which `velocity` comes about two thirds of the way to `wanted` in each second.
  void advance(double elapsed, Vec3 wanted);
  /// The factor on the sway at a place. It is never below 0, and is 1 on average.
  [[nodiscard]] double gust_at(Vec3 place) const;
};

/// A joint's skinning matrix, column after column.
using JointMatrix = std::array<float, 16>;

/// Poses one copy of a figure. Its Player keeps the time, the clip and the policy.
///
/// Without a wind it gives the clip as it is stored, and at level 0 the joints then keep the file's bound.
class FigurePlayer {
 public:
  /// Both must outlive it, and have the same decoder. It takes over the player's `advance` and `set_tiers`.
  FigurePlayer(const Figure& figure, Player& player);
  ~FigurePlayer();

  /// Sways a tree in this wind from the next `advance` on. Between the speeds of the file's clips it blends
  /// them. Otherwise it scales the nearest, and either way it turns the sway, while branches keep their
  /// lengths. `placement` takes the file's axes to the scene's.
  void set_wind(const std::optional<SceneWind>& wind, const Affine& placement = {});
  /// How strongly leaves flutter, outside the tolerance. 1 is usual, and the default is 0.
  void set_flutter(double strength);

  /// Advances the player, and gives that level's `joint_count` matrices, which last until the next call. A
  /// coarse level decodes only the tiers that it needs. Branches that an update has added grow out.
  std::span<const JointMatrix> advance(double elapsed, std::uint32_t level);

  /// The low and the high corner of a box around a skinned figure, as of the last `advance`.
  [[nodiscard]] std::array<Point, 2> bounds() const;

  /// The clips that the last `advance` would have blended, had they all arrived. They may be the same one.
  [[nodiscard]] std::array<std::uint32_t, 2> wanted_clips() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen
