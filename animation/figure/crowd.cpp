#include "animation/figure/crowd.h"

#include <algorithm>
#include <utility>

#include "animation/figure/figure_state.h"
#include "animation/figure/wind_mix.h"
#include "codec/hash.h"

namespace aspen {
namespace {

/// A copy keeps its level until its size is this far past the bound, so that it does not flicker there.
constexpr double level_slack = 1.1;
/// What is out of the picture is there only for its shadow, and counts as this share of its size.
constexpr double unseen_share = 0.25;

/// The frame that a copy is in, with a fraction. A clip that does not loop plays forth and back.
double frame_in(const BendTables::Table& table, double phase, double frames_played) {
  const double period = table.loops ? table.frame_count : 2 * (table.frame_count - 1);
  const double turns = phase + frames_played / std::max(period, 1.0);
  const double frame = period * (turns - std::floor(turns));
  return !(frame > 0 && frame < period) ? 0 : table.loops ? frame : std::min(frame, period - frame);
}

}  // namespace

void BendTables::update() {
  // Neither ever falls.
  const std::uint32_t changes = figure_.state().stream.progress().chunks + figure_.revision();
  if (std::exchange(changes_, changes) != changes) tables_.clear();
}

const BendTables::Table& BendTables::table(std::uint32_t clip, std::uint32_t level) {
  Table& table = tables_[std::uint64_t{clip} << 32 | level];
  if (table.frame_count > 0) return table;
  Figure::State& figure = figure_.state();
  const Header& header = figure.decoder->clips()[clip].header;
  const JointSet& joints = figure.joints(level);
  const std::size_t count = joints.armature.bend_count;
  table.frame_count = std::min(header.frame_count, most_frames);
  table.loops = header.loop && table.frame_count == header.frame_count;
  table.bends.resize(count * table.frame_count);
  Player player(*figure.decoder);
  if (clip > 0) player.play(clip, 0);
  player.set_tiers(joints.tiers);
  BendScratch scratch;
  std::vector<JointMatrix> matrices(joints.count());
  for (std::uint32_t frame = 0; frame < table.frame_count; ++frame) {
    player.seek(frame / double{header.fps});
    player.advance(0);
    const std::span bends = std::span(table.bends).subspan(frame * count, count);
    figure.source->measure(joints, player, scratch, bends, matrices.data());
    note_yaw(joints.armature, stored_heading(header), header.up, bends);
  }
  return table;
}

void Crowd::place(std::span<const JointMatrix> placements) {
  const Header& header = *tables_.figure().state().stream.header();
  copies_.resize(placements.size());
  for (std::uint32_t i = 0; i < placements.size(); ++i) {
    const Affine map = affine_of(placements[i]);
    Copy& copy = copies_[i];
    copy.back = inverse(map);
    copy.foot = map.translation;
    copy.middle = map.point(lerp(to_vec(header.low), to_vec(header.high), 0.5));
    copy.scale = is_finite(copy.back.translation + copy.middle) ? stretch(map) : 0;
    // Steps of the golden ratio keep any few copies far apart in the clip.
    copy.phase = 0.6180339887 * i;
    copy.tempo = 0.9 + 0.2 * scatter(i, 0);
  }
}

void Crowd::choose_levels(const Affine& world, const CrowdView& view) {
  const Figure& figure = tables_.figure();
  const std::uint32_t finest = figure.is_tree() ? 1 : 0;
  const double size = figure.state().size() * stretch(world), widest = std::cos(view.half_angle);
  const Vec3 forward = normalized(view.forward);
  batches_.resize(figure.level_count());
  for (Batch& batch : batches_) batch.copies.clear();
  for (std::uint32_t i = 0; i < copies_.size(); ++i) {
    Copy& copy = copies_[i];
    if (!(copy.scale > 0)) continue;
    const double own = size * copy.scale;
    double pixels = own * view.pixels_per_metre;
    if (!view.orthographic) {
      const Vec3 offset = world.point(copy.middle) - view.eye;
      const double away = std::max(length(offset), 1e-9);
      pixels *= (dot(offset, forward) + own < widest * away ? unseen_share : 1) / away;
    }
    const double most = level_one_pixels * 2 / (1U << copy.level);
    if (!(pixels < most * level_slack && pixels > most / (2 * level_slack)))
      copy.level = figure.level_for(pixels);
    batches_[std::max(copy.level, finest)].copies.push_back(i);
  }
}

void Crowd::pose(double seconds, const SceneWind& wind, const Affine& world, const CrowdView& view,
                 double flutter) {
  choose_levels(world, view);
  Figure::State& figure = tables_.figure().state();
  figure.has_handed_over = true;
  const std::span clips = figure.decoder->clips();
  const WindMix mix = clips.empty() || !figure.source->is_tree
                          ? WindMix{}
                          : mix_for(*figure.decoder, length(wind.velocity), 0);
  const Vec3 heading = inverse(world).vector(wind.velocity);
  wanted_clips_ = mix.wanted;
  std::array<Vec3, 2> stored;
  for (std::size_t i = 0; i < stored.size() && !clips.empty(); ++i)
    stored[i] = stored_heading(clips[mix.shares[i].clip].header);

  for (std::uint32_t level = 0; level < batches_.size(); ++level) {
    auto& [copies, poses, matrices] = batches_[level];
    if (copies.empty()) {
      matrices.clear();
      continue;
    }
    const JointSet& joints = figure.joints(level);
    const std::size_t count = joints.count(), links = joints.armature.links.size();
    poses = std::clamp<std::size_t>(most_joints_in_level / count, 1, copies.size());
    matrices.resize(poses * count);
    pose_extra_joints(joints, figure.source->flutter_rate, seconds, 0,
                      flutter * flutter_in(mix.shares[0].gain + mix.shares[1].gain), matrices.data());
    std::array<const BendTables::Table*, 2> tables{};
    for (std::size_t i = 0; i < tables.size(); ++i)
      tables[i] = mix.shares[i].gain > 0 ? &tables_.table(mix.shares[i].clip, level) : nullptr;
    for (std::size_t slot = 0; slot < poses; ++slot) {
      const Copy& copy = copies_[copies[slot]];
      const double gust = wind.gust_at(world.point(copy.foot));
      bends_.assign(joints.armature.bend_count, {});
      for (std::size_t i = 0; i < mix.shares.size(); ++i) {
        const auto [clip, gain] = mix.shares[i];
        if (tables[i] == nullptr) continue;
        const Header& header = clips[clip].header;
        const BendTables::Table& table = *tables[i];
        const double frame = frame_in(table, copy.phase, copy.tempo * seconds * header.fps);
        const auto whole = static_cast<std::uint32_t>(frame);
        add_bends(joints.armature, &table.bends[whole * bends_.size()],
                  &table.bends[(whole + 1) % table.frame_count * bends_.size()],
                  static_cast<float>(frame - whole),
                  weight_toward(stored[i], copy.back.vector(heading), header.up, gain * gust), stored[i],
                  header.up, bends_);
      }
      JointMatrix* const own = matrices.data() + slot * count;
      pose_links(joints.armature, bends_, {}, own);
      if (slot > 0) std::copy(matrices.data() + links, matrices.data() + count, own + links);
    }
  }
}

}  // namespace aspen
