#include <algorithm>
#include <utility>

#include "animation/figure/figure_state.h"
#include "animation/figure/wind_mix.h"

namespace aspen {
namespace {

constexpr double growing_seconds = 0.6;
/// The lag of a clip's weight, which hides the arrival of a clip and the start of a wind.
constexpr double weight_seconds = 0.15;

}  // namespace

struct FigurePlayer::State {
  /// A clip that has a part in the sway.
  struct Voice {
    std::uint32_t clip = 0;
    BendWeight weight, target;
    /// It follows the caller's player. That one itself serves for its own clip.
    std::unique_ptr<Player> follower;
  };

  /// The branches from this one on have come so many seconds ago.
  struct Flush {
    std::uint32_t first_branch = 0;
    double age = 0;

    [[nodiscard]] double size() const { return age / growing_seconds * (2 - age / growing_seconds); }
  };

  Figure::State& figure;
  Player& callers_player;
  /// While the figure shows a sketch, this follows the caller's.
  std::unique_ptr<Player> sketch_player;
  Player* player = &callers_player;
  std::optional<SceneWind> wind;
  Affine placement;
  double flutter = 0;

  std::vector<Voice> voices;
  std::array<std::uint32_t, 2> wanted_clips{};
  std::vector<Flush> flushes;
  std::uint32_t level = 0, tiers = all_tiers, branch_count = 0, leading_clip = 0;
  BendScratch scratch;
  std::vector<Bend> measured, bends;
  std::vector<float> scales;
  std::vector<JointMatrix> matrices;

  [[nodiscard]] const Header& clip_header(std::uint32_t clip) const {
    return figure.decoder->clips()[clip].header;
  }

  void follow_sketch(double elapsed) {
    const bool shows_sketch = figure.decoder != &figure.stream;
    if (shows_sketch != (sketch_player != nullptr)) {
      for (Voice& voice : voices) voice.follower.reset();
      // A sketch has only the first clip.
      if (shows_sketch) voices.clear();
      sketch_player = shows_sketch ? std::make_unique<Player>(*figure.decoder) : nullptr;
      player = shows_sketch ? sketch_player.get() : &callers_player;
    }
    if (!shows_sketch) return;
    player->set_paused(true);
    player->seek(callers_player.time());
    player->advance(elapsed);
  }

  /// A tuft's leaves shrink as the twigs that take their place grow, so that together they cover as much.
  void hand_over(const JointSet& joints) {
    for (std::uint32_t i = 0; i < joints.handovers; ++i) {
      for (const Flush& flush : flushes) {
        if (flush.first_branch == figure.source->handovers[i])
          pose_handover(joints, i, std::sqrt(1 - flush.size() * flush.size()), matrices.data());
      }
    }
    if (joints.handovers > 0 && flushes.empty()) figure.has_handed_over = true;
  }

  void aim_voice(std::uint32_t clip, BendWeight target) {
    if (!(target.whole > 0)) return;
    const auto own =
        std::find_if(voices.begin(), voices.end(), [&](const Voice& voice) { return voice.clip == clip; });
    (own == voices.end() ? voices.emplace_back(Voice{clip}) : *own).target = target;
  }

  void weigh_voices(double elapsed) {
    // The player cross-fades to another clip by itself.
    if (std::exchange(leading_clip, player->clip()) != player->clip() && !wind) voices.clear();
    const bool is_first = voices.empty();
    for (Voice& voice : voices) voice.target = {};
    wanted_clips = {player->clip(), player->clip()};
    if (wind) {
      const WindMix mix = mix_for(*figure.decoder, length(wind->velocity), player->clip());
      const Vec3 heading = inverse(placement).vector(wind->velocity);
      const double gust = wind->gust_at(placement.translation);
      wanted_clips = mix.wanted;
      for (const auto [clip, gain] : mix.shares) {
        const Header& own = clip_header(clip);
        aim_voice(clip, weight_toward(stored_heading(own), heading, own.up, gain * gust));
      }
    } else {
      aim_voice(player->clip(), {1, 0, 1});
    }
    // A calm keeps a silent voice, so that a wind which then rises does so gently.
    if (voices.empty()) voices.push_back({player->clip()});
    const auto left = static_cast<float>(is_first ? 0 : std::exp(-elapsed / weight_seconds));
    const auto eased = [&](float from, float to) {
      return std::abs(from - to) > 1e-3F ? to + (from - to) * left : to;
    };
    for (auto& [clip, weight, target, follower] : voices) {
      weight = {eased(weight.along, target.along), eased(weight.across, target.across),
                eased(weight.whole, target.whole)};
    }
    for (std::size_t i = voices.size(); i-- > 0 && voices.size() > 1;) {
      if (voices[i].weight.whole == 0 && voices[i].target.whole == 0) voices.erase(voices.begin() + i);
    }
  }

  const Player& player_of(Voice& voice, double elapsed) {
    if (voice.clip == player->clip()) return voice.follower.reset(), *player;
    if (!voice.follower) {
      voice.follower = std::make_unique<Player>(*figure.decoder);
      voice.follower->play(voice.clip, 0);
      voice.follower->set_paused(true);
    }
    voice.follower->set_tiers(tiers);
    voice.follower->seek(player->time());
    voice.follower->advance(elapsed);
    return *voice.follower;
  }

  void grow(const Armature& armature, double elapsed) {
    for (Flush& flush : flushes) flush.age += elapsed;
    while (!flushes.empty() && flushes.front().age >= growing_seconds) flushes.erase(flushes.begin());
    const std::uint32_t before = std::exchange(branch_count, figure.source->branch_count);
    if (before > 0 && before < branch_count) flushes.push_back({before});
    scales.assign(flushes.empty() ? 0 : armature.links.size(), 1);
    for (const Flush& flush : flushes) {
      for (std::size_t i = 0; i < scales.size(); ++i) {
        // A matrix that flattens space would leave no normals.
        if (figure.source->branch_of(armature.links[i].first_bone) >= flush.first_branch)
          scales[i] = static_cast<float>(std::max(flush.size(), 0.01));
      }
    }
  }

  void sway(const JointSet& joints, double elapsed) {
    grow(joints.armature, elapsed);
    measured.resize(joints.armature.bend_count);
    if (!voices.empty() && is_as_stored() && scales.empty())
      return figure.source->measure(joints, *player, scratch, measured, matrices.data());
    bends.assign(measured.size(), {});
    for (Voice& voice : voices) {
      const Header& own = clip_header(voice.clip);
      figure.source->measure(joints, player_of(voice, elapsed), scratch, measured, matrices.data());
      note_yaw(joints.armature, stored_heading(own), own.up, measured);
      add_bends(joints.armature, measured.data(), measured.data(), 0, voice.weight, stored_heading(own),
                own.up, bends);
    }
    pose_links(joints.armature, bends, scales, matrices.data());
  }

  [[nodiscard]] bool is_as_stored() const {
    return voices.empty() || (voices.size() == 1 && voices[0].clip == player->clip() &&
                              voices[0].weight == BendWeight{1, 0, 1});
  }

  void pose(const JointSet& joints, double elapsed) {
    const bool moves = !figure.decoder->clips().empty();
    if (moves && figure.source->is_tree) weigh_voices(elapsed);
    if (level == 0 && is_as_stored() && !player->matrices().empty()) {
      std::transform(player->matrices().begin(), player->matrices().end(), matrices.begin(), columns_of);
    } else {
      sway(joints, elapsed);
    }
    double drag = 0;
    for (const Voice& voice : voices) drag += voice.weight.whole;
    const double period =
        moves && clip_header(player->clip()).loop ? duration(clip_header(player->clip())) : 0;
    pose_extra_joints(joints, figure.source->flutter_rate, player->time(), period, flutter * flutter_in(drag),
                      matrices.data());
    hand_over(joints);
  }
};

FigurePlayer::FigurePlayer(const Figure& figure, Player& player)
    : state_(new State{figure.state(), player}) {}
FigurePlayer::~FigurePlayer() = default;

void FigurePlayer::set_wind(const std::optional<SceneWind>& wind, const Affine& placement) {
  const bool is_sound = wind && is_finite(wind->velocity + wind->drift + placement.translation) &&
                        std::isfinite(wind->gustiness);
  state_->wind = is_sound ? wind : std::nullopt;
  state_->placement = placement;
}

void FigurePlayer::set_flutter(double strength) {
  state_->flutter = std::isfinite(strength) ? strength : 0;
  state_->callers_player.set_flutter(strength);
}

std::span<const JointMatrix> FigurePlayer::advance(double elapsed, std::uint32_t level) {
  State& state = *state_;
  elapsed = elapsed > 0 && std::isfinite(elapsed) ? elapsed : 0;
  const bool is_skinned = state.figure.source && state.figure.source->is_skinned;
  state.level = is_skinned ? std::min(level, state.figure.level_count() - 1) : 0;
  const JointSet* joints = is_skinned ? &state.figure.joints(state.level) : nullptr;
  const std::uint32_t tiers = is_skinned ? joints->tiers : all_tiers;
  // After a seek, the tracks of further tiers are there at once, and do not grow out.
  Player& player = state.callers_player;
  if (std::exchange(state.tiers, tiers) < tiers) player.seek(player.time());
  player.set_tiers(tiers);
  player.advance(elapsed);
  state.follow_sketch(elapsed);
  state.matrices.resize(is_skinned ? joints->count() : 0);
  if (is_skinned) state.pose(*joints, elapsed);
  return state.matrices;
}

std::array<Point, 2> FigurePlayer::bounds() const {
  State& state = *state_;
  if (state.matrices.empty() || state.level >= state.figure.level_count()) return {};
  return box_around(state.figure.extents(state.level), state.matrices);
}

std::array<std::uint32_t, 2> FigurePlayer::wanted_clips() const { return state_->wanted_clips; }

}  // namespace aspen
