#include "animation/segment_cache.h"

#include <utility>

namespace aspen {
namespace {

/// Decoding ahead is spread over at most this many calls, which is well within a segment.
constexpr std::size_t calls_per_segment = 24;

}  // namespace

void SegmentCache::check_shape() {
  if (std::exchange(shape_revision_, decoder_.shape_revision()) == decoder_.shape_revision()) return;
  slots_[0].segment = slots_[1].segment = spare_.segment = none;
}

const SegmentCache::Slot* SegmentCache::find(std::uint32_t segment) const {
  for (const Slot& slot : slots_) {
    if (slot.segment == segment) return &slot;
  }
  return nullptr;
}

bool SegmentCache::is_fresh(std::uint32_t segment) const {
  const Slot* slot = find(segment);
  return slot != nullptr && slot->revision == decoder_.received().revision(segment);
}

void SegmentCache::require(std::uint32_t segment, std::uint32_t kept) {
  if (spare_.segment != segment || spare_.revision != decoder_.received().revision(segment)) start(segment);
  while (segments_.steps_left() > 0) segments_.step();
  adopt(kept);
}

bool SegmentCache::work_on(std::uint32_t current, std::uint32_t next) {
  if (spare_.segment != current && spare_.segment != next) {
    // They take turns, so that refining the present does not starve the future.
    const bool next_is_due = !is_fresh(next) && (last_started_ == current || is_fresh(current));
    if (!next_is_due && is_fresh(current)) return false;
    start(next_is_due ? next : current);
  }
  for (std::size_t i = 0; i < steps_per_call_ && segments_.steps_left() > 0; ++i) segments_.step();
  if (segments_.steps_left() > 0) return false;
  const bool is_current = spare_.segment == current;
  adopt(is_current ? next : current);
  return is_current;
}

std::size_t SegmentCache::bytes() const {
  return segments_.bytes() + (slots_.size() + 1) * slot_points_ * sizeof(Point);
}

void SegmentCache::start(std::uint32_t segment) {
  const Header& header = *decoder_.header();
  // All at once, so that playing allocates no frames later.
  if (slot_points_ == 0) {
    slot_points_ = std::size_t{header.track_count} * header.segment_frames;
    for (Slot* slot : {&slots_.front(), &slots_.back(), &spare_}) {
      slot->storage.reset(new float[3 * slot_points_]);  // NOLINT(modernize-make-unique): it would zero them.
    }
  }
  spare_.segment = last_started_ = segment;
  spare_.revision = decoder_.received().revision(segment);
  spare_.progress = decoder_.segment_progress(segment);
  segments_.start(segment, {spare_.frames(), std::size_t{header.track_count} * spare_.progress.frame_count});
  steps_per_call_ = segments_.steps_left() / calls_per_segment + 1;
}

void SegmentCache::adopt(std::uint32_t kept) {
  const bool takes_second = slots_[1].segment == spare_.segment ||
                            (slots_[0].segment != spare_.segment && slots_[0].segment == kept);
  std::swap(spare_, slots_[takes_second ? 1 : 0]);
  spare_.segment = none;
}

}  // namespace aspen
