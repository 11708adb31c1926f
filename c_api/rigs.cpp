// The calls for clips and rigs.

#include <algorithm>

#include "animation/geometry/bound_normals.h"
#include "c_api/stream.h"

using namespace aspen;

namespace {

aspen_status check_rig_pose(CStream& stream, std::size_t joint_count, std::size_t target_count) {
  if (const aspen_status status = stream.check_header(); status != ASPEN_OK) return status;
  const Header& header = *stream.decoder.header();
  if (header.channel_count == 0) return stream.refuse(ASPEN_BAD_ARGUMENT, "the stream has no rig");
  if (joint_count != header.joint_count || target_count != header.morph_target_count) {
    return stream.refuse(ASPEN_BAD_ARGUMENT, "the rig has " + std::to_string(header.joint_count) +
                                                 " joints and " + std::to_string(header.morph_target_count) +
                                                 " morph targets");
  }
  return stream.decoder.rig().vertices.empty() ? stream.refuse(ASPEN_NEEDS_MORE, "the rig has not arrived")
                                               : ASPEN_OK;
}

aspen_status write_rig_pose(std::span<const Affine> joints, const RigPose& pose, float* matrices,
                            float* weights) {
  for (const Affine& joint : joints) matrices = std::copy_n(columns_of(joint).begin(), 16, matrices);
  for (const double weight : pose.weights) *weights++ = static_cast<float>(weight);
  return ASPEN_OK;
}

void make_skin(CStream& stream) {
  const Rig& rig = stream.decoder.rig();
  const Surface& surface = stream.latest_surface();
  auto& skin = stream.skin = {};
  skin.normals = bound_normals(surface, rig, pose_at_rest(rig).weights);
  for (const std::uint32_t track : surface.tracks) {
    skin.positions.push_back(to_point(rig.vertices[track]));
    for (const auto [joint, weight] : rig.influences_on(track)) {
      skin.joints.push_back(joint);
      skin.weights.push_back(weight);
    }
  }
  skin.revision = stream.decoder.shape_revision();
}

}  // namespace

aspen_status aspen_get_clip_count(aspen_stream* stream, std::uint32_t* count) {
  return guarded(stream, count != nullptr, [&] {
    if (const aspen_status status = stream->check_header(); status != ASPEN_OK) return status;
    *count = stream->decoder.header()->clip_count;
    return ASPEN_OK;
  });
}

aspen_status aspen_get_clip(aspen_stream* stream, std::uint32_t index, aspen_clip* clip) {
  return guarded(stream, clip != nullptr, [&] {
    const std::span clips = stream->decoder.clips();
    if (const auto status = stream->check_index("clip", index, &Header::clip_count, clips.size());
        status != ASPEN_OK)
      return status;
    const auto& [name, header] = clips[index];
    *clip = {name.c_str(), header.frame_count, header.loop ? 1 : 0, header.fps, duration(header)};
    return ASPEN_OK;
  });
}

aspen_status aspen_play(aspen_stream* stream, std::uint32_t clip, double fade_seconds) {
  return guarded(stream, true, [&] {
    const aspen_status status =
        stream->check_index("clip", clip, &Header::clip_count, stream->decoder.clips().size());
    if (status != ASPEN_OK) return status;
    stream->player.play(clip, fade_seconds);
    stream->file->want({&clip, 1});
    return ASPEN_OK;
  });
}

aspen_status aspen_get_rig(aspen_stream* stream, aspen_rig* rig) {
  return guarded(stream, rig != nullptr, [&] {
    if (const aspen_status status = stream->check_header(); status != ASPEN_OK) return status;
    const Header& header = *stream->decoder.header();
    if (header.channel_count == 0) {
      *rig = {};
      return ASPEN_OK;
    }
    if (const auto status = check_rig_pose(*stream, header.joint_count, header.morph_target_count);
        status != ASPEN_OK)
      return status;
    const auto& skin = stream->skin;
    if (skin.revision != stream->decoder.shape_revision()) make_skin(*stream);
    *rig = {.joint_count = header.joint_count,
            .morph_target_count = header.morph_target_count,
            .vertex_count = static_cast<std::uint32_t>(skin.positions.size()),
            .influence_count = stream->decoder.rig().influence_count,
            .positions = reinterpret_cast<const float*>(skin.positions.data()),
            .normals = reinterpret_cast<const float*>(skin.normals.data()),
            .tracks = stream->surface.tracks.data(),
            .joints = skin.joints.data(),
            .weights = skin.weights.data()};
    return ASPEN_OK;
  });
}

aspen_status aspen_get_joint(aspen_stream* stream, std::uint32_t index, aspen_joint* joint) {
  return guarded(stream, joint != nullptr, [&] {
    const std::vector<Joint>& joints = stream->decoder.rig().joints;
    if (const auto status = stream->check_index("joint", index, &Header::joint_count, joints.size());
        status != ASPEN_OK)
      return status;
    const auto& [name, parent, rest, inverse_bind] = joints[index];
    const Point place = to_point(rest.translation), axis = to_point(rest.rotation.axis),
                scale = to_point(rest.scale);
    *joint = {name.c_str(),
              parent,
              {place.x, place.y, place.z},
              {axis.x, axis.y, axis.z, static_cast<float>(rest.rotation.w)},
              {scale.x, scale.y, scale.z},
              {}};
    std::copy_n(columns_of(inverse_bind).begin(), 16, joint->inverse_bind);
    return ASPEN_OK;
  });
}

aspen_status aspen_get_morph_target(aspen_stream* stream, std::uint32_t index, aspen_morph_target* target) {
  return guarded(stream, target != nullptr, [&] {
    const std::vector<MorphTarget>& targets = stream->decoder.rig().morph_targets;
    const aspen_status status =
        stream->check_index("morph target", index, &Header::morph_target_count, targets.size());
    if (status != ASPEN_OK) return status;
    const MorphTarget& own = targets[index];
    *target = {own.name.c_str(), static_cast<std::uint32_t>(own.vertices.size()), own.vertices.data(),
               reinterpret_cast<const float*>(own.offsets.data())};
    return ASPEN_OK;
  });
}

aspen_status aspen_sample_rig(aspen_stream* stream, double seconds, float* matrices, std::size_t joint_count,
                              float* weights, std::size_t morph_target_count) {
  return guarded(
      stream, (matrices != nullptr || joint_count == 0) && (weights != nullptr || morph_target_count == 0),
      [&] {
        if (const auto status = check_rig_pose(*stream, joint_count, morph_target_count); status != ASPEN_OK)
          return status;
        stream->player.sample_rig(seconds, stream->sampled_pose);
        skinning_matrices(stream->decoder.rig(), stream->sampled_pose, stream->sampled_matrices);
        return write_rig_pose(stream->sampled_matrices, stream->sampled_pose, matrices, weights);
      });
}

aspen_status aspen_advance_rig(aspen_stream* stream, double elapsed, int waits, float* matrices,
                               std::size_t joint_count, float* weights, std::size_t morph_target_count) {
  return guarded(
      stream, (matrices != nullptr || joint_count == 0) && (weights != nullptr || morph_target_count == 0),
      [&] {
        if (const auto status = check_rig_pose(*stream, joint_count, morph_target_count); status != ASPEN_OK)
          return status;
        stream->player.set_policy(waits != 0 ? Policy::wait : Policy::play_on);
        stream->player.advance(elapsed);
        return write_rig_pose(stream->player.matrices(), stream->player.rig_pose(), matrices, weights);
      });
}
