#pragma once

#include <map>

#include "animation/figure/armature.h"

// Thousands of copies of one figure. They have no players: each looks its pose up in tables that all share.

namespace aspen {

/// The bends of every frame of a clip, for each level and clip that is in use.
class BendTables {
 public:
  /// Of a longer clip, only the start is played.
  static constexpr std::uint32_t most_frames = 2048;

  struct Table {
    std::uint32_t frame_count = 0;
    bool loops = false;
    std::vector<Bend> bends;  ///< Frame after frame.
  };

  explicit BendTables(const Figure& figure) : figure_(figure) {}

  /// Forgets what more of the file has outdated. Call it after the figure's `update`.
  void update();
  const Table& table(std::uint32_t clip, std::uint32_t level);
  [[nodiscard]] const Figure& figure() const { return figure_; }

 private:
  const Figure& figure_;
  std::uint32_t changes_ = 0;
  std::map<std::uint64_t, Table> tables_;
};

/// A camera, in the scene's axes.
struct CrowdView {
  Vec3 eye, forward;
  /// The pixels that a metre covers at a distance of one metre, or at any where it is `orthographic`.
  double pixels_per_metre = 0;
  /// What lies further than this from `forward`, in radians, is out of the picture.
  double half_angle = 0;
  bool orthographic = false;
};

class Crowd {
 public:
  /// So that they fit a texture of 2,048 by 2,048 texels, with room to spare.
  static constexpr std::uint32_t most_joints_in_level = 500'000;

  /// The copies that are drawn at one level.
  struct Batch {
    std::vector<std::uint32_t> copies;
    /// As many as the copies, unless those are too many. The poses are then used round again.
    std::uint32_t poses = 0;
    /// The level's joints for each pose.
    std::vector<JointMatrix> matrices;
  };

  explicit Crowd(BendTables& tables) : tables_(tables) {}

  /// Each takes the file's axes to the crowd's own. One that flattens space is not drawn.
  void place(std::span<const JointMatrix> placements);

  /// `world` takes the crowd's axes to the scene's. The figure is skinned, and is a tree unless it is still.
  void pose(double seconds, const SceneWind& wind, const Affine& world, const CrowdView& view,
            double flutter);

  /// One for each of the figure's levels. A tree's finest has no copies, since its table would be vast.
  [[nodiscard]] std::span<const Batch> batches() const { return batches_; }
  [[nodiscard]] std::array<std::uint32_t, 2> wanted_clips() const { return wanted_clips_; }

 private:
  struct Copy {
    Affine back;  ///< From the crowd's axes to the file's.
    Vec3 foot, middle;
    double scale = 0, phase = 0, tempo = 1;
    std::uint32_t level = 0;
  };

  void choose_levels(const Affine& world, const CrowdView& view);

  BendTables& tables_;
  std::vector<Copy> copies_;
  std::vector<Batch> batches_;
  std::vector<Bend> bends_;
  std::array<std::uint32_t, 2> wanted_clips_{};
};

}  // namespace aspen
