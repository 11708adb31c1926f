#include "animation/encode/rig_encoder.h"

#include "animation/encode/mesh_sections.h"
#include "animation/encode/rig_motion.h"
#include "animation/encode/weight_rounding.h"
#include "codec/lattice.h"
#include "codec/rig/rig_layout.h"

namespace aspen {
namespace {

/// What each part of a rig may add to a vertex's error, in metres. The channels take the rest.
struct Allowances {
  double vertices = 0, weights = 0, offsets = 0;
};

/// Each gets a share of the tolerance by how many numbers it has, which takes the fewest bits.
Allowances share_out(const Rig& rig, const RigSurvey& survey, std::span<RigClip* const> clips,
                     const Header& header) {
  // Most of a channel's coefficients are dropped.
  constexpr double numbers_per_frame = 0.75;
  double frames = 0, weights = 0, offsets = 0;
  for (const RigClip* clip : clips) frames += clip->info().frame_count;
  for (const Influence& influence : rig.influences)
    weights += influence.weight > 0 && influence.weight < 1 ? 0.5 : 0;
  for (const MorphTarget& target : rig.morph_targets)
    offsets += 3.0 * static_cast<double>(target.vertices.size());
  const double vertices = 3.0 * static_cast<double>(rig.vertices.size()),
               still = vertices + weights + offsets;
  const double share = std::clamp(
      still / (still + numbers_per_frame * frames * static_cast<double>(survey.channels.size())), 0.1, 0.85);
  const double each = std::min(share * header.motion_tolerance, 0.85 * header.shape_tolerance) / still;
  return {each * vertices, each * weights, each * offsets};
}

/// `fineness` is the share of the tolerance that one joint's rounding may take.
std::vector<JointPrecision> precisions_of(const Rig& rig, const RigSurvey& survey, double tolerance,
                                          double fineness) {
  std::vector<Affine> world;
  joint_transforms(rig, pose_at_rest(rig), world);
  std::vector<JointPrecision> precisions(rig.joints.size());
  bool any_own_bind = false;
  for (std::size_t j = 0; j < world.size(); ++j) {
    const std::optional<OrientedBox>& box = survey.bones[j].box;
    precisions[j].has_own_bind =
        !(stretch(world[j]) * stretch(inverse(world[j])) < 1e4 && stretch(world[j]) > 1e-9) ||
        (box &&
         farthest_in(*box, world[j] * rig.joints[j].inverse_bind - Affine{}) > fineness * tolerance / 4);
    any_own_bind = any_own_bind || precisions[j].has_own_bind;
  }
  for (std::size_t j = 0; j < world.size(); ++j) {
    const RigSurvey::Bone& bone = survey.bones[j];
    // A bind that undoes the rest pose undoes its rounding too.
    const double step = fineness * tolerance / std::sqrt(bone.chain) / (any_own_bind ? 4 : 1);
    precisions[j].angle = step / bone.reach;
    precisions[j].length =
        step / std::max({bone.parent_stretch,
                         survey.stretch / std::max(stretch(rig.joints[j].inverse_bind), 1e-30), 1e-30});
  }
  return precisions;
}

std::vector<MorphTarget> renumbered(std::vector<MorphTarget> targets,
                                    const std::vector<std::uint32_t>& sources) {
  std::vector<std::uint32_t> places(sources.size());
  for (std::uint32_t place = 0; place < places.size(); ++place) places[sources[place]] = place;
  for (MorphTarget& target : targets) target.vertices = gathered(places, target.vertices);
  return targets;
}

/// Writes the rig section, and leaves in `stored` what a decoder will have. Empty if it cannot hold the
/// joints.
Bytes write_rig(const GeometryWriter& geometry, std::span<const JointPrecision> precisions,
                const RoundedWeights& weights, StoredRig& stored) {
  const Topology& topology = geometry.topology();
  const std::vector<Influence> influences =
      gathered(weights.influences, slots_of(geometry.sources, weights.influence_count));
  Rig& rig = stored.decoded = {stored.given.joints, geometry.decoded, weights.influence_count,
                               gathered(influences, slots_of(topology.vertex_order, weights.influence_count)),
                               renumbered(stored.given.morph_targets, geometry.sources)};
  const std::vector<float> steps(rig.morph_targets.size(), lattice_step(stored.offset_error));
  std::vector<Channel> channels = stored.survey.channels;
  ArithmeticCoder coder;
  if (!code_joints(coder, precisions, rig.joints) ||
      !code_influences(coder, topology, weights.joint_bits, SIZE_MAX, rig) ||
      !code_morph_targets(coder, topology, steps, rig.morph_targets) || !code_channels(coder, rig, channels))
    return {};
  rig.influences = influences;
  stored.graph = std::make_shared<RigGraph>(rig, std::move(channels));
  return coder.finish();
}

}  // namespace

std::optional<StreamParts> encode_rigged(const Mesh& mesh, std::span<RigClip* const> clips,
                                         const Header& header, const EncodeOptions& options) {
  const Rig& rig = *clips[0]->rig();
  const RigSurvey survey = survey_rig(rig, clips, header.motion_tolerance);
  const Allowances allowances = share_out(rig, survey, clips, header);
  // The boxes leave a tolerance of room for a vertex's rounding, which must not take more.
  const double stretched = std::max(survey.stretch, 1.0),
               offset_error =
                   std::max(allowances.offsets / stretched / std::max(survey.weight_sum, 1e-3), 1e-12);
  for (const double offset : survey.offsets) {
    if (!(offset < offset_error * most_steps)) return std::nullopt;
  }
  const GeometryWriter geometry(mesh, rig.vertices, header, allowances.vertices / stretched, options);
  const RoundedWeights weights = round_weights(rig, survey, allowances.weights);
  StoredRig stored{
      rig,          survey,       geometry.sources,
      {},           {},           largest_distance(geometry.decoded, rig.vertices, geometry.sources),
      offset_error, weights.error};

  for (const double fineness : {1.0 / 8, 1.0 / 256}) {
    StreamParts parts{header};
    add_geometry(geometry, options, parts);
    parts.header.joint_count = rig.joints.size();
    parts.header.morph_target_count = rig.morph_targets.size();
    parts.header.channel_count = survey.channels.size();
    parts.header.tier_count = mesh_tier_count(survey.channels.size());
    Bytes bytes =
        write_rig(geometry, precisions_of(rig, survey, header.shape_tolerance, fineness), weights, stored);
    if (bytes.empty()) continue;
    const std::vector<Vec3> rest = skinned(stored.decoded, pose_at_rest(stored.decoded));
    parts.shape_error = largest_distance(rest, mesh.vertices, geometry.sources);
    for (RigClip* clip : clips) {
      if (!(parts.shape_error <= header.shape_tolerance)) break;
      parts.header.clip = parts.motions.size();
      std::optional<EncodedMotion> motion = encode_rig_motion(stored, *clip, parts.header, options);
      if (!motion) break;
      parts.motions.push_back(std::move(*motion));
      if (options.on_progress)
        options.on_progress(0.99 * static_cast<double>(parts.motions.size()) /
                            static_cast<double>(clips.size()));
    }
    if (parts.motions.size() < clips.size()) continue;
    parts.sections.push_back(opening_section(SectionKind::rig, std::move(bytes), {{SectionKind::vertices}}));
    add_appearance(mesh, geometry.write_corners(rest), options, parts);
    return parts;
  }
  return std::nullopt;
}

}  // namespace aspen
