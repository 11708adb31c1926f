#include "animation/track_player.h"

#include <algorithm>
#include <utility>

#include "animation/point_arithmetic.h"

namespace aspen {
namespace {

/// A refinement blends in over this many seconds: slow enough not to pop, and too quick to notice.
constexpr double blend_seconds = 0.25;

/// Puts the tracks of the tiers from `first` to `end` on the nodes that bear them: a branch on its joint.
void collapse(const TrackGraph& graph, std::uint32_t first, std::uint32_t end, std::span<Point> pose) {
  if (first >= end) return;
  std::vector<Point> places(graph.tier_start(end));
  for (std::uint32_t node = TrackGraph::ground + 1; node < places.size(); ++node) {
    const std::uint32_t track = graph.nodes[node].track;
    if (node < graph.tier_start(first) && track != no_track) {
      places[node] = pose[track];
      continue;
    }
    for (const ScalarTerm& term : graph.bearers(node))
      places[node] = places[node] + places[term.node] * term.weight;
    if (track != no_track) pose[track] = places[node];
  }
}

}  // namespace

std::uint32_t TrackPlayer::wanted_tiers() const {
  // A rig's tiers are no levels of detail: its mesh needs them all.
  return std::min<std::size_t>(header().channel_count > 0 ? all_tiers : settings_.most_tiers,
                               graph()->tier_ends.size());
}

bool TrackPlayer::crosses_edge(std::uint32_t from, std::uint32_t to) const {
  return to < from || span_start(header(), to) > from;
}

void TrackPlayer::write_rest(std::span<Point> positions) const {
  std::copy(graph()->rest.begin(), graph()->rest.end(), positions.begin());
}

void TrackPlayer::move_playhead(double elapsed) {
  double wanted = time_ + elapsed * settings_.speed;
  if (!header().loop) wanted = std::clamp(wanted, 0.0, duration(header()));
  if (settings_.policy == Policy::wait) {
    const double reached = last_final_time(received_, time_, wanted);
    stalled_ =
        reached != wanted || (wanted == time_ && !has_arrived(received_, moment_at(header(), time_).frame));
    wanted = reached;
  }
  time_ = on_clip(header(), wanted);
}

/// The frames to show. Segments and their spans refine apart, so until they are final their ends need not
/// meet.
Moment TrackPlayer::moment() const {
  if (header().frame_count == 0) return {};
  const Moment now = moment_at(header(), time_);
  const bool is_apart = crosses_edge(now.frame, now.next) &&
                        !(has_arrived(received_, now.frame) && has_arrived(received_, now.next));
  return is_apart ? Moment{now.frame, now.frame} : now;
}

/// Writes the pose from the data at hand, before blending.
void TrackPlayer::write_target(Moment now) {
  header().frame_count == 0 ? write_rest(pose_) : cursor_.write(now, pose_.data());
}

/// Calls `use(lag, position, seconds)` on each track that is posed, or else on each that is shrinking. Those
/// keep their own time, so that they are gone by its end however many refinements come meanwhile.
template <typename Use>
void TrackPlayer::for_each_lag(bool is_posed, Use use) {
  const std::span tracks = graph()->tracks_in(is_posed ? posed_tiers_ : shown_tiers_);
  const auto seconds = static_cast<float>(is_posed ? lag_seconds_ : shrinking_seconds_);
  for (std::size_t i = is_posed ? 0 : graph()->tracks_in(posed_tiers_).size();
       i < std::min(lag_.size(), tracks.size()); ++i)
    use(lag_[i], pose_[tracks[i]], seconds);
}

/// Tracks shrink into their bearers as those are shown, and so end exactly on them.
void TrackPlayer::add_lag() {
  const auto add = [](Point rate, Point& position, float seconds) { position = position + rate * seconds; };
  if (lag_seconds_ > 0) for_each_lag(true, add);
  collapse(*graph(), posed_tiers_, shown_tiers_, pose_);
  if (lag_seconds_ > 0) for_each_lag(false, add);
}

/// The playhead has gone from one segment into another, or around a loop.
bool TrackPlayer::has_crossed(std::uint32_t frame) const {
  return settings_.speed < 0 ? crosses_edge(frame, shown_frame_) : crosses_edge(shown_frame_, frame);
}

/// Moves the cursor, and returns whether the motion jumps there. If so, `pose_` is what would have been
/// shown.
bool TrackPlayer::follow_motion(Moment now, std::uint32_t tiers) {
  const bool is_elsewhere = has_crossed(now.frame);
  if (!cursor_.is_settled_at(now, tiers)) {
    const bool may_jump = is_shown_ && (!shown_is_final_ || tiers != posed_tiers_);
    if (may_jump && cursor_.holds(now.frame) && (!is_elsewhere || shown_is_final_)) {
      write_target(cursor_.holds(now.next) ? now : Moment{now.frame, now.frame});
      add_lag();
    }
    // Across an edge, both frames must come from final data.
    const bool needs_final =
        settings_.policy == Policy::wait || crosses_edge(now.frame, now.next) || shown_is_final_;
    using Need = FrameCursor::Need;
    cursor_.move_to(now, tiers, !is_shown_ ? Need::latest : needs_final ? Need::final : Need::at_hand);
  }
  const bool was_exact = std::exchange(shown_is_final_, cursor_.is_final(now.frame)) && shown_is_final_;
  const bool has_changed = std::exchange(shown_version_, cursor_.version()) != cursor_.version();
  shown_frame_ = now.frame;
  cursor_.look_ahead(settings_.speed < 0);
  return (has_changed || is_elsewhere) && !was_exact;
}

void TrackPlayer::show(double elapsed) {
  const Moment now = moment();
  const std::uint32_t tiers = wanted_tiers();
  if (posed_tiers_ == 0) write_rest(pose_);
  bool jumps = std::exchange(shown_shape_, graph()->revision) != graph()->revision || tiers != posed_tiers_;
  if (header().frame_count > 0) jumps = follow_motion(now, tiers) || jumps;
  jumps = jumps && is_shown_;

  if (tiers < std::exchange(posed_tiers_, tiers)) shrinking_seconds_ = blend_seconds;
  // New branches grow from their joints.
  if (jumps) collapse(*graph(), shown_tiers_, tiers, pose_);
  shown_tiers_ = is_shown_ ? std::max(shown_tiers_, tiers) : tiers;
  const auto take_rate = [](Point& shown, Point target, float seconds) {
    shown = (shown - target) * (1 / seconds);
  };
  if (jumps) {
    lag_.reserve(graph()->order.capacity());
    lag_.resize(graph()->tracks_in(shown_tiers_).size());
    lag_seconds_ = blend_seconds;
    for (const bool is_posed : {true, false})
      for_each_lag(is_posed, [](Point& shown, Point position, float /*seconds*/) { shown = position; });
    collapse(*graph(), posed_tiers_, shown_tiers_, pose_);
    for_each_lag(false, take_rate);
  }
  write_target(now);
  if (jumps) for_each_lag(true, take_rate);
  // A blend's last microsecond is dropped, since the next jump would divide by it.
  for (double* seconds : {&lag_seconds_, &shrinking_seconds_})
    *seconds = *seconds - elapsed > 1e-6 ? *seconds - elapsed : 0;
  add_lag();
  if (settings_.most_tiers >= header().tier_count) graph()->place_absent(pose_.data());
  if (shrinking_seconds_ == 0) shown_tiers_ = tiers;
  is_shown_ = true;
}

void TrackPlayer::advance(double elapsed) {
  stalled_ = false;
  sampler_.reset();
  if (header().frame_count > 0) {
    time_ = on_clip(header(), time_);
    if (!settings_.paused) move_playhead(elapsed);
  }
  if (graph() == nullptr) return;
  pose_.resize(header().track_count);
  show(elapsed);
}

void TrackPlayer::sample(double seconds, std::span<Point> positions) {
  if (header().frame_count == 0) return write_rest(positions);
  const std::uint32_t tiers = wanted_tiers();
  const Moment now = moment_at(header(), on_clip(header(), seconds));
  FrameCursor& cursor = sampler_ ? *sampler_ : sampler_.emplace(received_);
  if (!cursor.is_settled_at(now, tiers)) cursor.move_to(now, tiers, FrameCursor::Need::latest);
  cursor.write(now, positions.data());
  if (settings_.most_tiers >= header().tier_count) graph()->place_absent(positions.data());
}

void TrackPlayer::seek(double seconds) {
  time_ = header().track_count == 0 ? seconds : on_clip(header(), seconds);
  is_shown_ = false;
  lag_seconds_ = 0;
}

bool TrackPlayer::has_motion() const {
  return graph() != nullptr && received_.progress(moment().frame / header().segment_frames).arrived > 0;
}

}  // namespace aspen
