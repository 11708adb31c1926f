#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "animation/frame_cursor.h"
#include "animation/point_arithmetic.h"
#include "aspen/player.h"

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

struct Player::State {
  /// First, so that the cache outlives the cursor, and has its pins back before it frees anything.
  struct Membership {
    std::shared_ptr<MotionCache> cache;

    explicit Membership(std::shared_ptr<MotionCache> shared) : cache(std::move(shared)) { cache->join(); }
    ~Membership() { cache->leave(); }
  } member;

  const Decoder& decoder;
  FrameCursor cursor{decoder, *member.cache};
  /// For `sample`, which must not disturb the playhead. It lasts until the next `advance`.
  std::optional<FrameCursor> sampler;
  Policy policy = Policy::play_on;
  bool paused = false, stalled = false;
  double time = 0, speed = 1;
  std::uint32_t most_tiers = all_tiers;

  std::vector<Point> pose;
  /// What is shown less what the data gives, for each second that its blend has left. It is in the graph's
  /// order.
  std::vector<Point> lag;
  double lag_seconds = 0;

  /// Of what `pose` shows. The tiers that are shown but not posed are shrinking into those that are.
  bool is_shown = false;
  std::uint32_t posed_tiers = 0, shown_tiers = 0;
  double shrinking_seconds = 0;
  std::uint32_t shown_frame = 0, shown_shape = 0;
  std::uint64_t shown_version = 0;
  bool shown_is_final = false;

  explicit State(const Decoder& source) : member(source.received().cache), decoder(source) {}

  [[nodiscard]] const Header& header() const { return *decoder.header(); }
  [[nodiscard]] const TrackGraph* graph() const { return decoder.received().graph.get(); }
  [[nodiscard]] std::uint32_t wanted_tiers() const {
    return std::min<std::size_t>(most_tiers, graph()->tier_ends.size());
  }

  [[nodiscard]] bool crosses_edge(std::uint32_t from, std::uint32_t to) const {
    return to < from || to / header().segment_frames != from / header().segment_frames;
  }

  void write_rest(std::span<Point> positions) const {
    const std::vector<Vec3>& vertices = decoder.mesh().vertices;
    for (std::size_t i = 0; i < std::min<std::size_t>(positions.size(), header().track_count); ++i) {
      positions[i] = graph() != nullptr ? graph()->rest[i]
                     : vertices.empty() ? Point{}
                                        : to_point(vertices[i]);
    }
  }

  void move_playhead(double elapsed) {
    double wanted = time + elapsed * speed;
    if (!header().loop) wanted = std::clamp(wanted, 0.0, duration(header()));
    if (policy == Policy::wait) {
      const double reached = last_final_time(decoder, time, wanted);
      stalled =
          reached != wanted || (wanted == time && !has_arrived(decoder, moment_at(header(), time).frame));
      wanted = reached;
    }
    time = on_clip(header(), wanted);
  }

  /// The frames to show. Segments refine apart, so until they are final their ends need not meet.
  [[nodiscard]] Moment moment() const {
    if (header().frame_count == 0) return {};
    const Moment now = moment_at(header(), time);
    const bool is_apart = crosses_edge(now.frame, now.next) &&
                          !(has_arrived(decoder, now.frame) && has_arrived(decoder, now.next));
    return is_apart ? Moment{now.frame, now.frame} : now;
  }

  /// Writes the pose from the data at hand, before blending.
  void write_target(Moment now) {
    header().frame_count == 0 ? write_rest(pose) : cursor.write(now, pose.data());
    collapse(*graph(), posed_tiers, shown_tiers, pose);
  }

  /// Calls `use(lag, position, seconds)` on each track that is blending. Those that shrink keep their own
  /// time, so that they are gone by its end however many refinements come meanwhile.
  template <typename Use>
  void for_each_lag(Use use) {
    const std::span tracks = graph()->tracks_in(shown_tiers);
    const std::size_t posed = graph()->tracks_in(posed_tiers).size();
    for (std::size_t i = 0; i < std::min(lag.size(), tracks.size()); ++i)
      use(lag[i], pose[tracks[i]], static_cast<float>(i < posed ? lag_seconds : shrinking_seconds));
  }

  void add_lag() {
    if (lag_seconds > 0)
      for_each_lag([](Point rate, Point& position, float seconds) { position = position + rate * seconds; });
  }

  /// The playhead has gone from one segment into another, or around a loop.
  [[nodiscard]] bool has_crossed(std::uint32_t frame) const {
    return speed < 0 ? crosses_edge(frame, shown_frame) : crosses_edge(shown_frame, frame);
  }

  /// Moves the cursor, and returns whether the motion jumps there. If so, `pose` is what would have been
  /// shown.
  bool follow_motion(Moment now, std::uint32_t tiers) {
    const bool is_elsewhere = has_crossed(now.frame);
    if (!cursor.is_settled_at(now, tiers)) {
      const bool may_jump = is_shown && (!shown_is_final || tiers != posed_tiers);
      if (may_jump && cursor.holds(now.frame) && (!is_elsewhere || shown_is_final)) {
        write_target(cursor.holds(now.next) ? now : Moment{now.frame, now.frame});
        add_lag();
      }
      // Across an edge, both frames must come from final data.
      const bool needs_final = policy == Policy::wait || crosses_edge(now.frame, now.next) || shown_is_final;
      using Need = FrameCursor::Need;
      cursor.move_to(now, tiers, !is_shown ? Need::latest : needs_final ? Need::final : Need::at_hand);
    }
    const bool was_exact = std::exchange(shown_is_final, cursor.is_final(now.frame)) && shown_is_final;
    const bool has_changed = std::exchange(shown_version, cursor.version()) != cursor.version();
    shown_frame = now.frame;
    cursor.look_ahead(speed < 0);
    return (has_changed || is_elsewhere) && !was_exact;
  }

  void show(double elapsed) {
    const Moment now = moment();
    const std::uint32_t tiers = wanted_tiers();
    if (posed_tiers == 0) write_rest(pose);
    bool jumps = std::exchange(shown_shape, graph()->revision) != graph()->revision || tiers != posed_tiers;
    if (header().frame_count > 0) jumps = follow_motion(now, tiers) || jumps;
    jumps = jumps && is_shown;

    if (tiers < std::exchange(posed_tiers, tiers)) shrinking_seconds = blend_seconds;
    // New branches grow from their joints.
    if (jumps) collapse(*graph(), shown_tiers, tiers, pose);
    shown_tiers = is_shown ? std::max(shown_tiers, tiers) : tiers;
    if (jumps) {
      lag.reserve(graph()->order.capacity());
      lag.resize(graph()->tracks_in(shown_tiers).size());
      lag_seconds = blend_seconds;
      for_each_lag([](Point& shown, Point position, float /*seconds*/) { shown = position; });
    }
    write_target(now);
    if (jumps)
      for_each_lag(
          [](Point& shown, Point target, float seconds) { shown = (shown - target) * (1 / seconds); });
    // A blend's last microsecond is dropped, since the next jump would divide by it.
    for (double* seconds : {&lag_seconds, &shrinking_seconds})
      *seconds = *seconds - elapsed > 1e-6 ? *seconds - elapsed : 0;
    add_lag();
    if (shrinking_seconds == 0) shown_tiers = tiers;
    is_shown = true;
  }
};

Player::Player(const Decoder& decoder) : state_(std::make_unique<State>(decoder)) {}
Player::~Player() = default;

void Player::sample(double seconds, std::span<Point> positions) {
  State& state = *state_;
  if (state.decoder.header() == nullptr) return;
  const Header& header = state.header();
  if (header.frame_count == 0 || state.graph() == nullptr) return state.write_rest(positions);
  if (positions.size() < header.track_count) {
    std::vector<Point> whole(header.track_count);
    sample(seconds, whole);
    std::copy_n(whole.begin(), positions.size(), positions.begin());
    return;
  }
  const std::uint32_t tiers = state.wanted_tiers();
  if (state.most_tiers >= header.tier_count && !state.graph()->has_every_track()) state.write_rest(positions);
  const Moment moment = moment_at(header, on_clip(header, seconds));
  FrameCursor& cursor =
      state.sampler ? *state.sampler : state.sampler.emplace(state.decoder, *state.member.cache);
  if (!cursor.is_settled_at(moment, tiers)) cursor.move_to(moment, tiers, FrameCursor::Need::latest);
  cursor.write(moment, positions.data());
}

void Player::advance(double elapsed) {
  State& state = *state_;
  state.stalled = false;
  state.sampler.reset();
  if (state.decoder.header() == nullptr) return;
  elapsed = elapsed > 0 && std::isfinite(elapsed) ? elapsed : 0;
  state.pose.resize(state.header().track_count);
  if (state.header().frame_count > 0) {
    state.time = on_clip(state.header(), state.time);
    if (!state.paused) state.move_playhead(elapsed);
  }
  if (state.graph() != nullptr) return state.show(elapsed);
  // A still mesh has no graph, and never changes once it is there.
  if (state.header().frame_count == 0 &&
      std::exchange(state.shown_shape, state.decoder.shape_revision()) != state.decoder.shape_revision())
    state.write_rest(state.pose);
}

void Player::seek(double seconds) {
  State& state = *state_;
  state.time = state.decoder.header() == nullptr ? seconds : on_clip(state.header(), seconds);
  state.is_shown = false;
  state.lag_seconds = 0;
}

void Player::set_policy(Policy policy) { state_->policy = policy; }
void Player::set_paused(bool paused) { state_->paused = paused; }
void Player::set_speed(double speed) { state_->speed = std::isfinite(speed) ? speed : 0; }
void Player::set_tiers(std::uint32_t tiers) { state_->most_tiers = std::max(tiers, 1U); }
std::span<const Point> Player::pose() const { return state_->pose; }
double Player::time() const { return state_->time; }
bool Player::stalled() const { return state_->stalled; }
std::size_t Player::decoded_bytes() const { return state_->member.cache->bytes(); }

Detail Player::detail() const {
  return state_->decoder.detail(state_->graph() != nullptr ? state_->shown_tiers : all_tiers);
}

}  // namespace aspen
