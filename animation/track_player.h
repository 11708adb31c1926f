#pragma once

#include <optional>
#include <vector>

#include "animation/frame_cursor.h"
#include "aspen/player.h"

namespace aspen {

/// What a user has set on a Player.
struct PlayerSettings {
  Policy policy = Policy::play_on;
  bool paused = false;
  double speed = 1;
  std::uint32_t most_tiers = all_tiers;
};

/// A playhead in one clip, and the pose of the coded tracks there. It blends refinements in.
class TrackPlayer {
 public:
  /// Both must outlive it.
  TrackPlayer(const Received& received, const PlayerSettings& settings)
      : member_(received.cache), received_(received), settings_(settings) {}

  /// These two need the header. `sample` needs the graph too, and room for every track.
  void advance(double elapsed);
  void sample(double seconds, std::span<Point> positions);
  void seek(double seconds);

  [[nodiscard]] const Header& header() const { return received_.header; }
  [[nodiscard]] const TrackGraph* graph() const { return received_.graph.get(); }
  /// Empty until there is a graph.
  [[nodiscard]] std::span<const Point> pose() const { return pose_; }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] bool stalled() const { return stalled_; }
  [[nodiscard]] std::uint32_t shown_tiers() const { return shown_tiers_; }
  /// Some of the motion at the playhead has arrived.
  [[nodiscard]] bool has_motion() const;

 private:
  /// First, so that the cache outlives the cursor, and has its pins back before it frees anything.
  struct Membership {
    std::shared_ptr<MotionCache> cache;

    explicit Membership(std::shared_ptr<MotionCache> shared) : cache(std::move(shared)) { cache->join(); }
    ~Membership() { cache->leave(); }
  } member_;

  [[nodiscard]] std::uint32_t wanted_tiers() const;
  [[nodiscard]] bool crosses_edge(std::uint32_t from, std::uint32_t to) const;
  [[nodiscard]] Moment moment() const;
  [[nodiscard]] bool has_crossed(std::uint32_t frame) const;
  void write_rest(std::span<Point> positions) const;
  void move_playhead(double elapsed);
  void write_target(Moment now);
  template <typename Use>
  void for_each_lag(bool is_posed, Use use);
  void add_lag();
  bool follow_motion(Moment now, std::uint32_t tiers);
  void show(double elapsed);

  const Received& received_;
  const PlayerSettings& settings_;
  FrameCursor cursor_{received_};
  /// For `sample`, which must not disturb the playhead. It lasts until the next `advance`.
  std::optional<FrameCursor> sampler_;
  bool stalled_ = false;
  double time_ = 0;

  std::vector<Point> pose_;
  /// What is shown less what the data gives, for each second that its blend has left. It is in the graph's
  /// order.
  std::vector<Point> lag_;
  double lag_seconds_ = 0;

  /// Of what `pose_` shows. The tiers that are shown but not posed are shrinking into those that are.
  bool is_shown_ = false;
  std::uint32_t posed_tiers_ = 0, shown_tiers_ = 0;
  double shrinking_seconds_ = 0;
  std::uint32_t shown_frame_ = 0, shown_shape_ = 0;
  std::uint64_t shown_version_ = 0;
  bool shown_is_final_ = false;
};

}  // namespace aspen
