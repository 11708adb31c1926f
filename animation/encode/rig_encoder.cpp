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

std::vector<std::uint32_t> places_of(const std::vector<std::uint32_t>& sources) {
  std::vector<std::uint32_t> places(sources.size());
  for (std::uint32_t place = 0; place < places.size(); ++place) places[sources[place]] = place;
  return places;
}

std::vector<MorphTarget> renumbered(std::vector<MorphTarget> targets,
                                    const std::vector<std::uint32_t>& sources) {
  const std::vector<std::uint32_t> places = places_of(sources);
  for (MorphTarget& target : targets) target.vertices = gathered(places, target.vertices);
  return targets;
}

Anatomy renumbered(Anatomy anatomy, const std::vector<std::uint32_t>& sources) {
  const std::vector<std::uint32_t> places = places_of(sources);
  std::vector<const LeafRun*> owners(sources.size());
  const std::vector<LeafRun> given = std::exchange(anatomy.leaves, {});
  for (const LeafRun& run : given) std::fill_n(owners.begin() + run.first, run.count, &run);
  for (std::uint32_t place = 0; place < sources.size(); ++place) {
    const LeafRun* owner = owners[sources[place]];
    if (owner == nullptr) continue;
    const auto [a, b] = std::minmax(places[owner->stalk[0]], places[owner->stalk[1]]);
    add_leaf_vertex(anatomy.leaves, place, {a, b});
  }
  return anatomy;
}

/// Writes the rig section, and leaves in `stored` what a decoder will have. Empty if it cannot hold the
/// joints.
Bytes write_rig(const GeometryWriter& geometry, std::span<const JointPrecision> precisions,
                const RoundedWeights& weights, const Header& header, StoredRig& stored) {
  // Centre lines are only for show. This keeps them within a thousandth of the size.
  const float line_step = lattice_step(distance(to_vec(header.low), to_vec(header.high)) / 1000);
  const Topology& topology = geometry.topology();
  const std::vector<Influence> influences =
      gathered(weights.influences, slots_of(geometry.sources, weights.influence_count));
  Rig& rig = stored.decoded = {stored.given.joints,
                               geometry.decoded,
                               weights.influence_count,
                               gathered(influences, slots_of(topology.vertex_order, weights.influence_count)),
                               renumbered(stored.given.morph_targets, geometry.sources),
                               renumbered(stored.given.anatomy, geometry.sources)};
  const std::vector<float> steps(rig.morph_targets.size(), lattice_step(stored.offset_error));
  std::vector<Channel> channels = stored.survey.channels;
  ArithmeticCoder coder;
  if (!code_joints(coder, precisions, rig.joints) ||
      !code_influences(coder, topology, weights.joint_bits, SIZE_MAX, rig) ||
      !code_morph_targets(coder, topology, steps, rig.morph_targets) ||
      !code_channels(coder, rig, channels) || !code_anatomy(coder, rig.vertices.size(), line_step, rig))
    return {};
  rig.influences = influences;
  stored.graph = std::make_shared<RigGraph>(rig, std::move(channels));
  return coder.finish();
}

/// `rig` is the clips', or that with its vertices as they will be decoded.
std::optional<StreamParts> encode_with(const Mesh& mesh, const Rig& rig, const RigSurvey& survey,
                                       const GeometryWriter& geometry, const Allowances& allowances,
                                       std::span<RigClip* const> clips, const Header& header,
                                       const EncodeOptions& options) {
  const RoundedWeights weights = round_weights(rig, survey, allowances.weights);
  StoredRig stored{rig,
                   survey,
                   geometry.sources,
                   {},
                   {},
                   largest_distance(geometry.decoded, rig.vertices, geometry.sources),
                   allowances.offsets,
                   weights.error};
  const double finer_tolerance = std::min(header.shape_tolerance, header.motion_tolerance);
  StreamParts shape{header};
  add_geometry(geometry, options, shape);

  for (const double fineness : {1.0 / 8, 1.0 / 256}) {
    StreamParts parts = shape;
    parts.header.joint_count = rig.joints.size();
    parts.header.morph_target_count = rig.morph_targets.size();
    parts.header.channel_count = survey.channels.size();
    parts.header.tier_count = mesh_tier_count(survey.channels.size());
    Bytes bytes =
        write_rig(geometry, precisions_of(rig, survey, finer_tolerance, fineness), weights, header, stored);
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
    parts.sections.push_back(
        opening_section({SectionKind::rig}, std::move(bytes), {{SectionKind::vertices}}));
    add_appearance(mesh, geometry.write_corners(rest), options, parts);
    return parts;
  }
  return std::nullopt;
}

}  // namespace

std::optional<StreamParts> encode_rigged(const Mesh& mesh, std::span<RigClip* const> clips,
                                         const Header& header, const EncodeOptions& options) {
  const Rig& rig = *clips[0]->rig();
  if (is_simulated(clips)) {
    const GeometryWriter geometry(mesh, rig.vertices, header, header.shape_tolerance, options);
    Rig settled = rig;
    for (std::size_t i = 0; i < geometry.sources.size(); ++i)
      settled.vertices[geometry.sources[i]] = geometry.decoded[i];
    // A simulation's own weights are coarse, and cost least as they are.
    return encode_with(mesh, settled, survey_rig(settled, clips, header.motion_tolerance), geometry,
                       {.weights = header.motion_tolerance / 100}, clips, header, options);
  }
  const RigSurvey survey = survey_rig(rig, clips, header.motion_tolerance);
  Allowances allowances = share_out(rig, survey, clips, header);
  // The boxes leave a tolerance of room for a vertex's rounding, which must not take more.
  const double stretched = std::max(survey.stretch, 1.0);
  allowances.offsets = std::max(allowances.offsets / stretched / std::max(survey.weight_sum, 1e-3), 1e-12);
  for (const double offset : survey.offsets) {
    if (!(offset < allowances.offsets * most_steps)) return std::nullopt;
  }
  const GeometryWriter geometry(mesh, rig.vertices, header, allowances.vertices / stretched, options);
  return encode_with(mesh, rig, survey, geometry, allowances, clips, header, options);
}

bool is_simulated(std::span<RigClip* const> clips) {
  return !clips.empty() && clips[0]->rig()->morph_targets.empty() &&
         std::ranges::all_of(clips, &RigClip::is_simulated);
}

}  // namespace aspen
