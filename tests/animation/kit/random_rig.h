#pragma once

#include <functional>
#include <memory>

#include "aspen/authoring/encoder.h"

namespace aspen {

/// A rig's clip whose poses come from a function of the frame.
class PosedClip final : public RigClip {
 public:
  using Posing = std::function<void(std::uint32_t frame, RigPose& pose)>;

  /// `posing` is given the rest pose to change.
  PosedClip(std::shared_ptr<const Rig> rig, ClipInfo info, Posing posing);

  [[nodiscard]] ClipInfo info() const override { return info_; }
  void pose_at(std::uint32_t frame, RigPose& pose) override;

 private:
  ClipInfo info_;
  Posing posing_;
};

/// A seeded rig a few metres across. Some of its vertices have no joint and some have many. By the seed, its
/// joints may scale unevenly or be bound away from their rest pose.
struct RandomRig {
  RandomRig(unsigned seed, std::size_t vertex_count, std::size_t joint_count, std::size_t target_count);

  unsigned seed;
  std::shared_ptr<Rig> rig = std::make_shared<Rig>();
  Mesh mesh;

  /// Each number moves it in its own way, and is named "clip 0" and so on.
  [[nodiscard]] std::unique_ptr<PosedClip> clip(std::uint32_t number, std::uint32_t frame_count) const;
  /// With a clip of each length.
  [[nodiscard]] Encoded encode(const std::vector<std::uint32_t>& frame_counts,
                               const EncodeOptions& options) const;
};

/// Every vertex in a pose, by walking up from each joint, and with none of the library's skinning.
std::vector<Point> skinned_by_hand(const Rig& rig, const RigPose& pose);

/// Copies of one folded, textured card, each turned and scaled at random, with normals that lean outward.
Mesh foliage(unsigned seed, std::size_t card_count);

}  // namespace aspen
