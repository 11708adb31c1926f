#pragma once

#include <memory>

#include "animation/figure/armature.h"

namespace aspen {

/// Leaves flutter by a tiny weight on one of so many joints, which lie far off and only shift. So any
/// renderer that skins can flutter them.
inline constexpr std::uint32_t flutter_joints = 16;

/// The leaves of so many handovers may be shrinking at once. Each handover has a joint that shifts each way
/// along each axis, and works as those do.
inline constexpr std::uint32_t most_handovers = 3, joints_per_handover = 6;

/// The joints of a level of detail, in their order: its links, perhaps one that never moves, perhaps the
/// flutter joints, and those of its handovers.
struct JointSet {
  Armature armature;
  bool has_still_joint = false, flutters = false;
  std::uint32_t handovers = 0;
  /// A plant's first so many tiers and branches move it.
  std::uint32_t tiers = all_tiers, branches = 0;
  /// Each link's tip in a plant, as weights on four of its ControlPoints.
  struct Tip {
    std::uint32_t first = 0;
    std::array<float, 4> weights{};
  };
  std::vector<Tip> tips;

  [[nodiscard]] std::uint32_t first_flutter() const {
    return armature.links.size() + (has_still_joint ? 1 : 0);
  }
  [[nodiscard]] std::uint32_t first_of_handover(std::uint32_t index) const {
    return first_flutter() + (flutters ? flutter_joints : 0) + index * joints_per_handover;
  }
  [[nodiscard]] std::uint32_t count() const { return first_of_handover(handovers); }
};

/// Room that measuring reuses from frame to frame.
struct BendScratch {
  std::vector<Point> points, tips;
};

/// A copy of a decoder's shape at one time, from which a figure's levels are made.
class FigureSource {
 public:
  virtual ~FigureSource() = default;

  /// `grain` is the metres in a pixel, or 0 for the whole shape.
  [[nodiscard]] virtual JointSet joints(std::size_t most_links, double grain) const = 0;
  [[nodiscard]] virtual FigureLevel level(const JointSet& joints, double grain) const = 0;
  /// Writes a tree's bends in the pose of the player's last `advance`, and its links' matrices.
  virtual void measure(const JointSet& joints, const Player& player, BendScratch& scratch,
                       std::span<Bend> bends, JointMatrix* matrices) const = 0;
  /// The plant's branch that a bone is of. A mesh comes whole, and counts as one.
  [[nodiscard]] virtual std::uint32_t branch_of(std::uint32_t bone) const = 0;

  bool is_skinned = true, is_tree = true, has_leaves = false, has_tufts = false;
  std::uint32_t branch_count = 1;
  /// The branches that a plant had before each of the last few times that its tufts lost leaves, the latest
  /// first.
  std::vector<std::uint32_t> handovers;
  double flutter_rate = 3;  ///< In hertz.
  std::vector<FigurePart> parts;
  std::vector<Material> materials;
  std::vector<FigureImage> images;
};

/// The decoder has some of its shape, and outlives the source. A sketch takes its images from its stream.
std::unique_ptr<FigureSource> plant_source(const Decoder& decoder, std::vector<std::uint32_t> handovers);
std::unique_ptr<FigureSource> mesh_source(const Decoder& decoder, const Decoder& with_images);

/// Gives a vertex's last influence, which has no weight so far, to the flutter joint that moves most nearly
/// along `way`. `leaf` is any number that the leaf's vertices share.
void bind_flutter(const JointSet& joints, std::uint32_t leaf, Vec3 way, double reach, FigureLevel& level,
                  std::size_t vertex);

/// Gives a vertex's last three influences to the joints of a handover, which can then shift it by `offset`.
void bind_handover(const JointSet& joints, std::uint32_t handover, Vec3 offset, FigureLevel& level,
                   std::size_t vertex);
/// Makes them shift their vertices by that share.
void pose_handover(const JointSet& joints, std::uint32_t handover, double share, JointMatrix* matrices);

/// Writes the joints that follow the links, with every handover done. The flutter repeats after `period`
/// seconds, unless that is 0.
void pose_extra_joints(const JointSet& joints, double rate, double seconds, double period, double strength,
                       JointMatrix* matrices);

}  // namespace aspen
