#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "animation/segment_cache.h"
#include "aspen/player.h"

namespace aspen {
namespace {

/// A refinement blends in over this many seconds: slow enough not to pop, and too quick to notice.
constexpr double blend_seconds = 0.25;

/// A time, as the frames on either side.
struct Moment {
  std::uint32_t frame = 0, next = 0;
  float share = 0;  ///< Of the next.
};

double on_clip(const Header& header, double seconds) {
  const double length = duration(header);
  if (!std::isfinite(seconds) || length == 0) return seconds > 0 && !header.loop ? length : 0;
  if (!header.loop) return std::clamp(seconds, 0.0, length);
  const double wrapped = std::fmod(seconds, length);
  return wrapped < 0 ? wrapped + length : wrapped;
}

Moment moment_at(const Header& header, double seconds) {
  // A frame's own time gives that frame alone, though dividing by the rate rounded it.
  constexpr double snap = 1e-6;
  const double position = seconds * header.fps;
  const auto whole = static_cast<std::uint32_t>(position + snap);
  const std::uint32_t frame =
      header.loop ? whole % header.frame_count : std::min(whole, header.frame_count - 1);
  if (position - whole < snap || (!header.loop && frame + 1 == header.frame_count)) return {frame, frame};
  return {frame, (frame + 1) % header.frame_count, static_cast<float>(position - whole)};
}

Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
Point operator*(Point a, float factor) { return {a.x * factor, a.y * factor, a.z * factor}; }

/// The last frame up to which all are final, going on from `position`. In a loop it counts on past the end.
double last_final_frame(const Decoder& decoder, double position, double wanted) {
  const Header& header = *decoder.header();
  const std::uint32_t count = segment_count(header);
  const std::uint32_t first = moment_at(header, position / header.fps).frame / header.segment_frames;
  for (std::uint32_t segment = first; segment < (header.loop ? first + count : count); ++segment) {
    const SegmentProgress progress = decoder.segment_progress(segment % count);
    const double last =
        (segment < count ? 0.0 : header.frame_count) + progress.first_frame + progress.final_frames - 1;
    if (last >= wanted || progress.final_frames < progress.frame_count) return last;
  }
  return wanted;
}

/// Puts the tracks of nodes from `first_new` where their bases are, so that new branches grow from their
/// joints.
void collapse_new_nodes(const TrackGraph& graph, std::size_t first_new, std::span<Point> pose) {
  std::vector<Point> places(graph.nodes.size());
  Terms terms;
  for (std::uint32_t node = TrackGraph::ground + 1; node < places.size(); ++node) {
    const std::uint32_t track = graph.nodes[node].track;
    if (node < first_new && track != no_track) {
      places[node] = pose[track];
      continue;
    }
    terms.clear();
    graph.add_base(node, terms);
    for (const ScalarTerm& term : terms.scalars)
      places[node] = places[node] + places[term.node] * term.weight;
    if (track != no_track) pose[track] = places[node];
  }
}

}  // namespace

struct Player::State {
  const Decoder& decoder;
  SegmentCache cache{decoder};
  Policy policy = Policy::play_on;
  bool paused = false, stalled = false;
  double time = 0;

  std::vector<Point> pose;
  /// The pose from the data at hand, before blending.
  std::vector<Point> target;
  /// What was shown less the target, when the data last changed.
  std::vector<Point> lag;
  double lag_seconds = 0;

  /// Of what `pose` shows.
  bool is_shown = false;
  std::uint32_t shown_frame = 0, shown_shape = 0;
  std::size_t shown_nodes = 0;
  std::uint64_t shown_revision = 0;
  bool shown_is_final = false;

  [[nodiscard]] const Header& header() const { return *decoder.header(); }
  [[nodiscard]] std::uint32_t segment_of(std::uint32_t frame) const {
    return frame / header().segment_frames;
  }

  void write_rest(std::span<Point> positions) const {
    const auto& graph = decoder.received().graph;
    const std::vector<Vec3>& vertices = decoder.mesh().vertices;
    for (std::size_t i = 0; i < std::min<std::size_t>(positions.size(), header().track_count); ++i) {
      positions[i] = graph ? graph->rest[i] : vertices.empty() ? Point{} : to_point(vertices[i]);
    }
  }

  /// Both frames are in the cache.
  void interpolate(Moment moment, std::span<Point> positions) const {
    const std::size_t tracks = header().track_count;
    const auto frame = [&](std::uint32_t index) {
      return cache.find(segment_of(index))->frames() + index % header().segment_frames * tracks;
    };
    const Point* from = frame(moment.frame);
    const Point* to = frame(moment.next);
    for (std::size_t i = 0; i < std::min(tracks, positions.size()); ++i)
      positions[i] = from[i] + (to[i] - from[i]) * moment.share;
  }

  void move_playhead(double elapsed) {
    const double fps = header().fps;
    double wanted = header().loop ? time + elapsed : std::min(time + elapsed, duration(header()));
    if (policy == Policy::wait) {
      const double last = last_final_frame(decoder, time * fps, wanted * fps);
      stalled = last < wanted * fps;
      if (stalled) wanted = std::max(time, last / fps);
    }
    time = on_clip(header(), wanted);
  }

  /// The frame is final in the decoder, though perhaps not yet in the cache.
  [[nodiscard]] bool has_arrived(std::uint32_t frame) const {
    return frame % header().segment_frames < decoder.segment_progress(segment_of(frame)).final_frames;
  }

  /// With `needs_final`, a frame that is final must not be shown from older data.
  [[nodiscard]] bool can_show(std::uint32_t frame, bool needs_final) const {
    return cache.find(segment_of(frame)) != nullptr &&
           (!needs_final || is_final(frame) || !has_arrived(frame));
  }

  [[nodiscard]] bool is_final(std::uint32_t frame) const {
    const SegmentCache::Slot* slot = cache.find(segment_of(frame));
    return slot != nullptr && frame - slot->progress.first_frame < slot->progress.final_frames;
  }

  [[nodiscard]] bool crosses_edge(std::uint32_t from, std::uint32_t to) const {
    return to < from || segment_of(to) != segment_of(from);
  }

  void add_lag() {
    const auto share = static_cast<float>(lag_seconds / blend_seconds);
    pose = target;
    for (std::size_t i = 0; share > 0 && i < pose.size(); ++i) pose[i] = pose[i] + lag[i] * share;
  }

  /// Updates `target`. Returns whether it jumped, and if so leaves in `pose` what would have been shown.
  bool follow_motion() {
    Moment moment = moment_at(header(), time);
    const std::uint32_t current = segment_of(moment.frame);
    const std::uint32_t next = header().loop ? (current + 1) % segment_count(header())
                                             : std::min(current + 1, segment_count(header()) - 1);
    // Segments refine apart, so until they are final their ends need not meet.
    if (crosses_edge(moment.frame, moment.next) && !(has_arrived(moment.frame) && has_arrived(moment.next)))
      moment.next = moment.frame;
    const bool is_elsewhere = crosses_edge(shown_frame, moment.frame);
    const bool meets_gap = is_elsewhere && !(shown_is_final && is_final(moment.frame));
    const SegmentCache::Slot* const old = cache.find(current);
    // `sample` shares the cache, and may have replaced what is on show.
    const bool was_replaced = old != nullptr && !is_elsewhere && old->revision != shown_revision;
    if (old != nullptr) {
      interpolate(
          cache.find(segment_of(moment.next)) != nullptr ? moment : Moment{moment.frame, moment.frame},
          target);
      if (!meets_gap && !was_replaced) add_lag();
    }

    cache.check_shape();
    bool changed = false;
    // Across an edge, both frames must come from final data.
    const bool needs_final = policy == Policy::wait || crosses_edge(moment.frame, moment.next);
    for (const std::uint32_t frame : {moment.frame, moment.next}) {
      if (can_show(frame, needs_final)) continue;
      cache.require(segment_of(frame), segment_of(frame) == current ? next : current);
      changed = true;
    }
    if (!changed) changed = cache.work_on(current, next);
    if (changed) interpolate(moment, target);
    const bool was_exact = shown_is_final && is_final(moment.frame);
    shown_frame = moment.frame;
    shown_revision = cache.find(current)->revision;
    shown_is_final = is_final(moment.frame);
    return (changed || meets_gap || was_replaced) && !was_exact;
  }
};

Player::Player(const Decoder& decoder) : state_(new State{decoder}) {}
Player::~Player() = default;

void Player::sample(double seconds, std::span<Point> positions) {
  State& state = *state_;
  if (state.decoder.header() == nullptr) return;
  if (state.header().frame_count == 0) return state.write_rest(positions);
  const Moment moment = moment_at(state.header(), on_clip(state.header(), seconds));
  const std::uint32_t first = state.segment_of(moment.frame);
  const std::uint32_t second = state.segment_of(moment.next);
  state.cache.check_shape();
  if (!state.cache.is_fresh(first)) state.cache.require(first, second);
  if (!state.cache.is_fresh(second)) state.cache.require(second, first);
  state.interpolate(moment, positions);
}

void Player::advance(double elapsed) {
  State& state = *state_;
  state.stalled = false;
  if (state.decoder.header() == nullptr) return;
  elapsed = elapsed > 0 && std::isfinite(elapsed) ? elapsed : 0;
  for (auto* points : {&state.pose, &state.target, &state.lag}) points->resize(state.header().track_count);

  bool jumped =
      std::exchange(state.shown_shape, state.decoder.shape_revision()) != state.decoder.shape_revision();
  if (state.header().frame_count == 0) {
    if (jumped) state.write_rest(state.target);
  } else {
    state.time = on_clip(state.header(), state.time);
    if (!state.paused) state.move_playhead(elapsed);
    jumped = state.follow_motion() || jumped;
  }
  const auto& graph = state.decoder.received().graph;
  if (jumped && state.is_shown) {
    if (graph && graph->nodes.size() > state.shown_nodes)
      collapse_new_nodes(*graph, state.shown_nodes, state.pose);
    for (std::size_t i = 0; i < state.lag.size(); ++i) state.lag[i] = state.pose[i] - state.target[i];
    state.lag_seconds = blend_seconds;
  }
  state.lag_seconds = std::max(state.lag_seconds - elapsed, 0.0);
  state.add_lag();
  state.is_shown = graph != nullptr;
  state.shown_nodes = graph ? graph->nodes.size() : 0;
}

void Player::seek(double seconds) {
  State& state = *state_;
  state.time = state.decoder.header() == nullptr ? seconds : on_clip(state.header(), seconds);
  state.is_shown = false;
  state.lag_seconds = 0;
}

void Player::set_policy(Policy policy) { state_->policy = policy; }
void Player::set_paused(bool paused) { state_->paused = paused; }
std::span<const Point> Player::pose() const { return state_->pose; }
double Player::time() const { return state_->time; }
bool Player::stalled() const { return state_->stalled; }
std::size_t Player::decoded_bytes() const { return state_->cache.bytes(); }

}  // namespace aspen
