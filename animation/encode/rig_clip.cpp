#include <fmt/format.h>

#include <algorithm>

#include "aspen/authoring/encoder.h"
#include "codec/encode/validation.h"

namespace aspen {

RigClip::RigClip(std::shared_ptr<const Rig> rig) : rig_(std::move(rig)) {
  if (!rig_) throw Error("the clip has no rig");
  validate(*rig_);
}

void RigClip::read_frame(std::span<Point> positions) {
  // Vertices moved over all frames, which take about a minute.
  constexpr double most_work = 0x1p32;
  const std::uint32_t frame_count = info().frame_count;
  if (next_frame_ >= frame_count) throw Error("the clip has no more frames");
  const std::size_t work = rig_->vertices.size() + rig_->influences.size() / 4 + rig_->joints.size();
  if (static_cast<double>(work) * frame_count > most_work)
    throw Error(fmt::format(
        "{} frames of it are too much to bake; give a lower --fps, or export a shorter clip", frame_count));
  RigPose pose;
  pose_at(next_frame_++, pose);
  if (pose.joints.size() != rig_->joints.size() || pose.weights.size() != rig_->morph_targets.size())
    throw Error("a frame does not have a value for each of the rig's joints and morph targets");
  const std::vector<Vec3> vertices = skinned(*rig_, pose);
  for (std::size_t i = 0; i < std::min(vertices.size(), positions.size()); ++i)
    positions[i] = to_point(vertices[i]);
}

}  // namespace aspen
