#include "animation/frame_cursor.h"

#include <utility>

namespace aspen {
namespace {

/// A segment's terms and residuals are spread over about so many calls, which is well within a segment.
constexpr std::uint32_t calls_per_segment = 20;

std::size_t steps_per_call(const Header& header) { return 2 * header.tier_count / calls_per_segment + 1; }

}  // namespace

const MotionCache::Window* FrameCursor::window_of(std::uint32_t frame) const {
  for (const auto& window : windows_) {
    if (window && window->has(frame)) return &*window;
  }
  return nullptr;
}

bool FrameCursor::is_settled_at(Moment moment, std::uint32_t tiers) const {
  return settled_ == received_.arrivals && tiers == tiers_ && windows_[0] && windows_[0]->has(moment.frame) &&
         (windows_[1] ? windows_[1] : windows_[0])->has(moment.next);
}

bool FrameCursor::is_final(std::uint32_t frame) const {
  for (const Held& held : held_) {
    if (held.segment.index == segment_of(frame))
      return frame % received_.header.segment_frames < held.final_frames;
  }
  return false;
}

void FrameCursor::drop_group_ahead_unless(std::uint32_t group) {
  if (std::exchange(group_index_, group) == group) return;
  group_ahead_ = {};
  group_checked_ = 0;
}

void FrameCursor::hold(std::size_t place, std::uint32_t segment) {
  if (held_[place].segment.index == segment) return;
  // The old ones go first, so that two segments and two groups are all that it ever holds.
  for (std::size_t i = place; i < held_.size(); ++i) held_[i] = {};
  const auto group_of = [&](std::uint32_t index) { return index / received_.header.reel_segments; };
  if (place == 0 || group_of(segment) != group_of(held_[0].segment.index))
    drop_group_ahead_unless(group_of(segment));
  held_[place].segment = cache_.pin(segment);
}

void FrameCursor::refresh(Held& held, MotionCache::Allowance& allowance) {
  if (is_fresh(held) || !cache_.refresh(held.segment, tiers_, allowance)) return;
  const std::uint32_t final_frames = received_.progress(held.segment.index).final_frames;
  if (final_frames > 0 && !cache_.secure_bound(held.segment, tiers_, allowance)) return;
  held.checked = received_.arrivals;
  held.final_frames = final_frames;
}

void FrameCursor::move_to(Moment moment, std::uint32_t tiers, Need need) {
  const Header& header = received_.header;
  if (std::exchange(tiers_, tiers) < tiers) {
    for (Held& held : held_) held.checked = held.final_frames = 0;
    group_checked_ = 0;
  }
  settled_ = 0;
  const std::array frames{moment.frame, moment.next};
  const std::array segments{segment_of(moment.frame), segment_of(moment.next)};
  const std::size_t segment_count = segments[0] == segments[1] ? 1 : 2;
  if (held_[1].segment.index == segments[0] || (segment_count == 2 && held_[0].segment.index == segments[1]))
    std::swap(held_[0], held_[1]);
  for (std::size_t i = 0; i < segment_count; ++i) hold(i, segments[i]);

  MotionCache::Allowance some{steps_per_call(header)}, all;
  for (std::size_t i = 0; i < segment_count; ++i) refresh(held_[i], need == Need::latest ? all : some);
  spare_steps_ = some.steps;
  const auto held_at = [&](std::size_t i) -> Held& { return held_[std::min(i, segment_count - 1)]; };
  for (std::size_t i = 0; i < frames.size() && need == Need::final; ++i) {
    if (!is_fresh(held_at(i)) && !is_final(frames[i]) && has_arrived(received_, frames[i]))
      refresh(held_at(i), all);
  }

  // Windows that will not serve go first, so that their memory can serve the new.
  std::array<SlotPool::Pin<MotionCache::Window>, 2> old = std::move(windows_);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    for (auto& window : old) {
      if (window && window->has(frames[i]) && window->tiers >= tiers &&
          window->version == cache_.version(held_at(i).segment))
        std::swap(window, windows_[i]);
    }
  }
  old = {};
  if (!windows_[0]) windows_[0] = cache_.window(held_at(0).segment, frames[0], tiers);
  if (!windows_[1] && !windows_[0]->has(frames[1]))
    windows_[1] = cache_.window(held_at(1).segment, frames[1], tiers);
  if (is_fresh(held_at(0)) && is_fresh(held_at(1))) settled_ = received_.arrivals;
}

void FrameCursor::look_ahead(bool is_backward) {
  const Header& header = received_.header;
  // One step is always left, so that refining the present does not starve the future.
  MotionCache::Allowance allowance{
      std::max<std::size_t>(std::exchange(spare_steps_, steps_per_call(header)), 1), false};
  const auto after = [&](std::uint32_t index, std::uint32_t count) {
    const std::uint32_t next = (index + (is_backward ? count - 1 : 1)) % count;
    return header.loop || (next < index) == is_backward ? next : index;
  };
  const std::uint32_t current = held_[0].segment.index;
  if (windows_[1] && segment_of(windows_[1]->first_frame) != current) return;

  const std::uint32_t group = after(current / header.reel_segments, segment_group_count(header));
  drop_group_ahead_unless(group);
  const std::uint32_t ahead = after(current, segment_count(header));
  if (ahead == current) {
    held_[1] = {};
  } else {
    hold(1, ahead);
    refresh(held_[1], allowance);
  }
  if (allowance.steps == 0 || group_checked_ == received_.arrivals) return;
  if (!group_ahead_) group_ahead_ = cache_.pin_group(group);
  if (!cache_.refresh(*group_ahead_, group, tiers_, allowance) || allowance.steps == 0) return;
  cache_.basis(segment_count(header) - 1);
  group_checked_ = received_.arrivals;
}

void FrameCursor::write(Moment moment, Point* pose) const {
  const Point *from = window_of(moment.frame)->pose(moment.frame),
              *to = window_of(moment.next)->pose(moment.next);
  interpolate(from, to, moment.share, received_.graph->tracks_in(tiers_), pose);
  received_.graph->mend_between(from, to, moment.share, pose);
}

}  // namespace aspen
