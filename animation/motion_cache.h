#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "animation/exact_order.h"
#include "animation/layer_reader.h"
#include "animation/slot_pool.h"
#include "animation/window.h"

namespace aspen {

/// All that the players of one decoder have decoded: the terms of segment groups, the residuals of segments,
/// and windows of frames. Each is brought up to date a tier at a time, when a player asks.
///
/// Any number of threads may call it at once, while nothing feeds the decoder. Locks are taken in this order:
/// a group's, a segment's, and then a pool's.
class MotionCache {
 public:
  /// What the parts of a segment group or a segment have in common. Its lock guards all but the Slot.
  struct Tiers : Slot {
    Lock lock;
    std::uint32_t holds = no_key;  ///< It lags behind the key until the first refresh.
    std::uint32_t made = 0;        ///< So many tiers are there, though some may be stale.
    /// So many were fresh after that arrival.
    std::uint32_t fresh = 0;
    std::uint64_t checked = 0;
    /// Rises when a tier that was there changes.
    std::uint64_t version = 0;
  };

  struct Group : Tiers {
    SegmentGroupTerms terms;
  };

  struct Residuals : Tiers {
    std::vector<TierResiduals> tiers;
    std::array<std::uint64_t, most_tiers> revisions{};
    /// So many tiers were tried for their rounding, when a window had that version.
    std::uint32_t probed_tiers = 0;
    std::uint64_t probed_version = 0;
    /// They need the format's own order, and so have their coefficients here.
    bool is_exact = false;
    PredictedSegment predicted;

    void count_bytes();
  };

  /// `window_frames` poses in the graph's order. They never change while they are pinned.
  struct Window : Slot {
    std::uint32_t first_frame = 0, end_frame = 0;  ///< Of the clip.
    std::uint32_t tiers = 0;
    std::size_t track_count = 0;
    /// Two windows of a segment that have the same version come from the same data.
    std::uint64_t version = 0;
    AlignedFloats storage;

    [[nodiscard]] bool has(std::uint32_t frame) const { return frame >= first_frame && frame < end_frame; }
    [[nodiscard]] const Point* pose(std::uint32_t frame) const {
      return reinterpret_cast<const Point*>(storage.data()) + (frame - first_frame) * track_count;
    }
  };

  /// Keeps a segment's terms and residuals from being dropped.
  struct Segment {
    std::uint32_t index = Slot::no_key;
    SlotPool::Pin<Group> group;
    SlotPool::Pin<Residuals> residuals;
  };

  /// How much a refresh may do. A step is the terms or the residuals of one tier.
  struct Allowance {
    static constexpr std::size_t unlimited = SIZE_MAX;

    std::size_t steps = unlimited;
    /// It makes the tiers that are not there at all, however many steps that takes.
    bool makes_missing = true;
  };

  /// `received` must outlive every call but `leave`.
  explicit MotionCache(const Received& received);

  /// Each player adds room for two of everything, and the last to leave frees it all.
  void join();
  void leave();
  /// Makes room for at least so many bytes of frames. It does nothing before the header has arrived.
  void keep_frames(std::uint64_t bytes);

  // The rest need a graph, and a clip with frames.

  Segment pin(std::uint32_t segment);
  SlotPool::Pin<Group> pin_group(std::uint32_t segment_group);

  /// Each works on the first `tiers`, takes its steps from the allowance, and returns whether all are fresh.
  bool refresh(const Segment& segment, std::uint32_t tiers, Allowance& allowance);
  bool refresh(Group& group, std::uint32_t segment_group, std::uint32_t tiers, Allowance& allowance);

  /// Makes sure that the windows of a fresh segment will keep the bound. That may take a step, and without
  /// one it returns false.
  bool secure_bound(const Segment& segment, std::uint32_t tiers, Allowance& allowance);

  /// What a window of the segment would have, if it were made now.
  [[nodiscard]] std::uint64_t version(const Segment& segment) const;

  /// The window around a frame of the segment, with at least so many tiers. Those are not missing.
  SlotPool::Pin<Window> window(const Segment& segment, std::uint32_t frame, std::uint32_t tiers);

  /// Segments that are cut, or shorter than the others, have bases of their own.
  const SegmentBasis& basis(std::uint32_t segment);

  [[nodiscard]] std::size_t bytes();

 private:
  /// What one thread needs while it decodes.
  struct Workspace : Slot {
    LayerReader layers;
    SegmentGroupTerms::Scratch terms;
    ExactPredictor exact;
    AlignedFloats rows;
  };

  void set_capacities();
  [[nodiscard]] bool is_known_fresh(Tiers& part, std::uint32_t key, std::uint32_t tiers) const;
  template <typename IsFresh, typename Make>
  bool refresh_tiers(Tiers& part, std::uint32_t key, std::uint32_t tiers, Allowance& allowance,
                     IsFresh is_fresh, Make make);

  const Received& received_;
  SlotPool groups_, residuals_, windows_, workspaces_;
  std::atomic<std::uint64_t> last_version_ = 0;

  Lock lock_;  ///< Guards what follows.
  std::size_t players_ = 0;
  std::size_t kept_windows_ = 0, kept_segments_ = 0;
  std::vector<std::unique_ptr<SegmentBasis>> bases_;
};

}  // namespace aspen
