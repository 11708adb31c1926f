#include "animation/encode/rig_motion.h"

#include <limits>

#include "animation/encode/decoded_clip.h"

namespace aspen {
namespace {

/// A rig's clip as the tracks of its channels.
class ChannelClip final : public Clip {
 public:
  ChannelClip(const Rig& rig, std::span<const Channel> channels, RigClip& clip, std::uint32_t segment_frames)
      : rig_(rig),
        channels_(channels),
        clip_(clip),
        segment_frames_(segment_frames),
        turns_(channels.size()) {}

  [[nodiscard]] ClipInfo info() const override {
    ClipInfo info = clip_.info();
    info.track_count = channels_.size();
    return info;
  }

  void read_frame(std::span<Point> tracks) override {
    // A spinning joint's angle runs on through a segment, and no further, since floats would lose it.
    if (next_ % segment_frames_ == 0) std::ranges::fill(turns_, Vec3{});
    clip_.pose_at(next_++, pose_);
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      tracks[i] = channels_[i].track(change_of(channels_[i], turns_[i]));
      largest = std::max(largest, length(to_vec(tracks[i])));
    }
  }

  /// Of any track so far.
  double largest = 0;

 private:
  Vec3 change_of(const Channel& channel, Vec3& last_turn) const {
    if (channel.kind == Channel::weights) {
      const auto change = [&](std::size_t k) {
        return k < pose_.weights.size() ? pose_.weights[k] - rig_.morph_targets[k].rest_weight : 0;
      };
      return {change(channel.index), change(channel.index + 1), change(channel.index + 2)};
    }
    const LocalTransform &rest = rig_.joints[channel.index].rest, &now = pose_.joints[channel.index];
    if (channel.kind == Channel::rotation)
      return last_turn = rotation_vector(inverse(rest.rotation) * now.rotation, last_turn);
    return channel.kind == Channel::scale ? now.scale - rest.scale : now.translation - rest.translation;
  }

  const Rig& rig_;
  std::span<const Channel> channels_;
  RigClip& clip_;
  std::uint32_t segment_frames_, next_ = 0;
  std::vector<Vec3> turns_;
  RigPose pose_;
};

struct Verdict {
  /// No vertex is further off.
  double bound = 0;
  /// The most that the channels' errors take of what the rest leaves them.
  double load = 0;
};

/// Calls `visit(true pose, decoded pose)` on every `stride`th frame.
template <typename Visit>
void compare_poses(const StoredRig& rig, RigClip& clip, const EncodedMotion& motion,
                   const EncodeOptions& options, std::uint32_t stride, Visit visit) {
  const Received received = received_of(motion.header, motion.sections, rig.graph, options);
  CodedFrames frames(received);
  RigPose truth, decoded;
  for (std::uint32_t frame = stride / 2; frame < motion.header.frame_count; frame += stride) {
    clip.pose_at(frame, truth);
    apply_channels(rig.decoded, rig.graph->channels, frames.at(frame), decoded);
    visit(truth, decoded);
  }
}

/// A skinned vertex is a mean of where its joints take it, so it is off by no more than the worst of those.
Verdict judge(const StoredRig& rig, RigClip& clip, const EncodedMotion& motion, double tolerance,
              double rounding, const EncodeOptions& options) {
  Verdict verdict;
  std::vector<Affine> true_matrices, matrices;
  compare_poses(rig, clip, motion, options, 1, [&](const RigPose& truth, const RigPose& decoded) {
    double stored = rig.vertex_error, morphed = 0;
    for (std::size_t k = 0; k < truth.weights.size(); ++k) {
      stored += std::abs(truth.weights[k]) * rig.offset_error;
      morphed += std::abs(truth.weights[k] - decoded.weights[k]) * (rig.survey.offsets[k] + rig.offset_error);
    }
    const auto note = [&](double moved, double stretched) {
      const double fixed = stretched * stored + rig.weight_error + rounding;
      moved += stretched * morphed;
      verdict.bound = std::max(verdict.bound, fixed + moved);
      verdict.load = fixed < tolerance && std::isfinite(moved)
                         ? std::max(verdict.load, moved / (tolerance - fixed))
                         : INFINITY;
    };
    // For the vertices that no joint moves. Where there are none, the survey's stretch may be less than 1.
    note(0, std::min(rig.survey.stretch, 1.0));
    skinning_matrices(rig.given, truth, true_matrices);
    skinning_matrices(rig.decoded, decoded, matrices);
    for (std::size_t j = 0; j < matrices.size(); ++j) {
      if (const auto& box = rig.survey.bones[j].box)
        note(farthest_in(*box, matrices[j] - true_matrices[j]), stretch(true_matrices[j]));
    }
  });
  return verdict;
}

/// From a few frames, since all would take the time that a rig saves.
double mean_square(const StoredRig& rig, RigClip& clip, const EncodedMotion& motion,
                   const EncodeOptions& options) {
  constexpr std::uint32_t samples = 8;
  double sum = 0, count = 0;
  compare_poses(rig, clip, motion, options, (motion.header.frame_count - 1) / samples + 1,
                [&](const RigPose& truth, const RigPose& decoded) {
                  const std::vector<Vec3> wanted = skinned(rig.given, truth),
                                          shown = skinned(rig.decoded, decoded);
                  for (std::size_t i = 0; i < shown.size(); ++i, ++count)
                    sum += std::pow(distance(shown[i], wanted[rig.sources[i]]), 2);
                });
  return sum / count;
}

}  // namespace

std::optional<EncodedMotion> encode_rig_motion(const StoredRig& rig, RigClip& clip, const Header& header,
                                               const EncodeOptions& options) {
  constexpr int usual_tries = 4, most_tries = 8;
  constexpr double close_enough = 0.88, aim = 0.96;
  const double tolerance = header.motion_tolerance;
  Header coded = header;
  coded.track_count = header.channel_count;
  plan_clip(clip.info(), options.order, coded);
  EncodeOptions quiet = options;
  quiet.on_progress = {};
  std::optional<EncodedMotion> best;
  double too_coarse = INFINITY;
  double step = tolerance -
                rig.survey.stretch * (rig.vertex_error + rig.survey.weight_sum * rig.offset_error) -
                rig.weight_error;
  for (int tries = 0; tries < (best ? usual_tries : most_tries) && step > tolerance / 1000; ++tries) {
    ChannelClip channels(rig.given, rig.graph->channels, clip, coded.segment_frames);
    coded.motion_tolerance = static_cast<float>(step);
    EncodedMotion motion;
    try {
      motion = encode_motion(channels, rig.graph, coded, quiet);
    } catch (const Error&) {
      break;  // The survey has read every frame, so the step is too fine for the channels' floats.
    }
    // Poses are floats, and another processor rounds the tracks differently.
    const double rounding =
        std::numeric_limits<float>::epsilon() * (2 * rig.survey.farthest + 3 * channels.largest);
    const auto [bound, load] = judge(rig, clip, motion, tolerance, rounding, options);
    motion.error = bound;
    if (load <= 1 && (!best || step > best->header.motion_tolerance)) best = std::move(motion);
    if (!std::isfinite(load) || (load <= 1 && (load > close_enough || load == 0))) break;
    if (load > 1) too_coarse = std::min(too_coarse, step);
    step *= std::clamp((tries < 2 ? aim : close_enough) / load, 0.3, 3.0);
    // The worst frame's error is no smooth function of the step.
    if (best && std::isfinite(too_coarse)) step = std::sqrt(best->header.motion_tolerance * too_coarse);
  }
  if (best) best->mean_square = mean_square(rig, clip, *best, options);
  return best;
}

}  // namespace aspen
