#include "animation/motion_cache.h"

namespace aspen {
namespace {

template <typename Kind>
Slot* make() {
  return new Kind;
}

std::uint32_t windows_per_segment(const Header& header) {
  return (header.segment_frames - 1) / window_frames + 1;
}

/// None of the three ever falls, so their sum changes whenever one does.
std::uint64_t version_of(const MotionCache::Segment& segment, const TrackGraph& graph) {
  return segment.group->version + segment.residuals->version + graph.revision;
}

}  // namespace

MotionCache::MotionCache(const Received& received)
    : received_(received),
      groups_(make<Group>),
      residuals_(make<Residuals>),
      windows_(make<Window>),
      workspaces_(make<Workspace>) {}

void MotionCache::join() {
  const Writing writing(lock_);
  ++players_;
  set_capacities();
}

void MotionCache::leave() {
  const Writing writing(lock_);
  if (--players_ == 0) bases_ = std::vector<std::unique_ptr<SegmentBasis>>();
  set_capacities();
}

void MotionCache::keep_frames(std::uint64_t bytes) {
  const Writing writing(lock_);
  const Header& header = received_.header;
  if (header.frame_count == 0) return;
  // A segment's last window may not be full, but it counts only for the frames that it has.
  const std::uint64_t frames = bytes / (sizeof(Point) * header.track_count);
  kept_segments_ = frames >= header.frame_count ? segment_count(header) : frames / header.segment_frames;
  kept_windows_ = kept_segments_ * windows_per_segment(header) +
                  (frames >= header.frame_count ? 0 : frames % header.segment_frames / window_frames);
  set_capacities();
}

void MotionCache::set_capacities() {
  const auto room = [&](std::size_t kept) { return players_ == 0 ? 0 : std::max(2 * players_, kept); };
  groups_.set_capacity(room(kept_segments_));
  residuals_.set_capacity(room(kept_segments_));
  windows_.set_capacity(room(kept_windows_));
  workspaces_.set_capacity(players_);
}

const SegmentBasis& MotionCache::basis(std::uint32_t segment) {
  const Header& header = received_.header;
  const std::uint32_t number = transform_number(header, segment);
  const Writing writing(lock_);
  bases_.resize(std::max<std::size_t>(bases_.size(), number + 1));
  std::unique_ptr<SegmentBasis>& basis = bases_[number];
  if (!basis)
    basis = std::make_unique<SegmentBasis>(segment_transform(received_.transforms, header, segment));
  return *basis;
}

SlotPool::Pin<MotionCache::Group> MotionCache::pin_group(std::uint32_t segment_group) {
  return {groups_, groups_.claim(segment_group)};
}

MotionCache::Segment MotionCache::pin(std::uint32_t segment) {
  return {
      segment, pin_group(segment / received_.header.reel_segments), {residuals_, residuals_.claim(segment)}};
}

bool MotionCache::is_known_fresh(Tiers& part, std::uint32_t key, std::uint32_t tiers) const {
  const Reading reading(part.lock);
  return part.holds == key && part.checked == received_.arrivals && part.fresh >= tiers;
}

template <typename IsFresh, typename Make>
bool MotionCache::refresh_tiers(Tiers& part, std::uint32_t key, std::uint32_t tiers, Allowance& allowance,
                                IsFresh is_fresh, Make make) {
  if (std::exchange(part.holds, key) != key) {
    part.made = part.fresh = 0;
    part.version = ++last_version_;
  }
  if (std::exchange(part.checked, received_.arrivals) != received_.arrivals) part.fresh = 0;
  const SlotPool::Pin<Workspace> workspace(workspaces_, workspaces_.claim(Slot::no_key));
  for (std::uint32_t tier = part.fresh; tier < tiers; ++tier) {
    const bool is_missing = tier >= part.made;
    if (is_missing || !is_fresh(tier)) {
      if (allowance.steps == 0 && !(is_missing && allowance.makes_missing)) continue;
      if (allowance.steps > 0 && allowance.steps != Allowance::unlimited) --allowance.steps;
      if (!is_missing) part.version = ++last_version_;
      make(tier, *workspace);
      part.made = std::max(part.made, tier + 1);
    }
    if (part.fresh == tier) ++part.fresh;
  }
  return part.fresh >= tiers;
}

bool MotionCache::refresh(Group& group, std::uint32_t segment_group, std::uint32_t tiers,
                          Allowance& allowance) {
  if (is_known_fresh(group, segment_group, tiers)) return true;
  const Writing writing(group.lock);
  group.terms.select(received_, segment_group, segment_group_count(received_.header) > 2);
  const bool is_fresh = refresh_tiers(
      group, segment_group, tiers, allowance,
      [&](std::uint32_t tier) { return group.terms.is_fresh(received_, tier); },
      [&](std::uint32_t tier, Workspace& workspace) {
        group.terms.compile(received_, tier, workspace.terms);
      });
  group.bytes = group.terms.bytes();
  return is_fresh;
}

bool MotionCache::refresh(const Segment& segment, std::uint32_t tiers, Allowance& allowance) {
  const Header& header = received_.header;
  const bool has_terms = refresh(*segment.group, segment.index / header.reel_segments, tiers, allowance);
  Residuals& residuals = *segment.residuals;
  if (is_known_fresh(residuals, segment.index, tiers)) return has_terms;
  const GroupPlan& plan = basis(segment.index).plan();
  const Reading reading(segment.group->lock);
  const Writing writing(residuals.lock);
  const SegmentGroupStart* const start = segment.group->terms.start();
  const auto revision = [&](std::uint32_t tier) {
    return start == nullptr ? 0 : received_.layer_parts(segment.index, tier);
  };
  residuals.tiers.resize(header.tier_count);
  if (residuals.holds != segment.index) {
    residuals.probed_tiers = 0;
    residuals.is_exact = false;
  }
  const bool is_fresh = refresh_tiers(
      residuals, segment.index, tiers, allowance,
      [&](std::uint32_t tier) { return residuals.revisions[tier] == revision(tier); },
      [&](std::uint32_t tier, Workspace& workspace) {
        workspace.layers.read(received_, segment.index, tier, start, plan, segment_count(header) > 2,
                              residuals.tiers[tier]);
        residuals.revisions[tier] = revision(tier);
      });
  residuals.count_bytes();
  return has_terms && is_fresh;
}

void MotionCache::Residuals::count_bytes() {
  std::size_t sum = predicted.rows.bytes();
  for (const TierResiduals& tier : tiers) sum += tier.bytes();
  bytes = sum;
}

bool MotionCache::secure_bound(const Segment& segment, std::uint32_t tiers, Allowance& allowance) {
  const TrackGraph& graph = *received_.graph;
  const SegmentBasis& functions = basis(segment.index);
  Residuals& residuals = *segment.residuals;
  const Reading terms(segment.group->lock);
  const auto is_secure = [&] {
    return residuals.probed_tiers >= tiers && residuals.probed_version == version_of(segment, graph);
  };
  if (const Reading reading(residuals.lock); is_secure()) return true;
  const Writing writing(residuals.lock);
  if (is_secure()) return true;
  if (allowance.steps == 0) return false;
  // It is the work of several steps.
  if (allowance.steps != Allowance::unlimited) allowance.steps = 0;
  // Another player may be showing more tiers, which must stay secure.
  tiers = std::max(tiers, residuals.probed_tiers);
  const SlotPool::Pin<Workspace> workspace(workspaces_, workspaces_.claim(Slot::no_key));
  const WindowSource source{graph, functions, segment.group->terms, std::span(residuals.tiers).first(tiers)};
  if (std::exchange(residuals.is_exact, false) || needs_exact_order(source, workspace->rows)) {
    workspace->exact.run(source, residuals.predicted);
    residuals.is_exact = true;
    residuals.version = ++last_version_;
    residuals.count_bytes();
  }
  residuals.probed_tiers = tiers;
  residuals.probed_version = version_of(segment, graph);
  return true;
}

std::uint64_t MotionCache::version(const Segment& segment) const {
  const Reading terms(segment.group->lock);
  const Reading residuals(segment.residuals->lock);
  return version_of(segment, *received_.graph);
}

SlotPool::Pin<MotionCache::Window> MotionCache::window(const Segment& segment, std::uint32_t frame,
                                                       std::uint32_t tiers) {
  const Header& header = received_.header;
  const std::uint32_t segment_start = segment.index * header.segment_frames;
  const std::uint32_t first_frame = frame - (frame - segment_start) % window_frames;
  if (SlotPool::Pin<Window> found(windows_, windows_.find(first_frame)); found) {
    if (found->tiers >= tiers && found->version == version(segment)) return found;
    windows_.rename(*found, Slot::no_key);
  }
  // Others may be showing the old window, so the new one has a slot of its own. It takes the key when it is
  // whole.
  SlotPool::Pin<Window> window(windows_, windows_.claim(Slot::no_key));
  const SlotPool::Pin<Workspace> workspace(workspaces_, workspaces_.claim(Slot::no_key));
  const SegmentBasis& functions = basis(segment.index);
  const TrackGraph& graph = *received_.graph;
  window->first_frame = first_frame;
  window->end_frame = std::min(first_frame + window_frames, segment_start + functions.frame_count());
  window->tiers = tiers;
  window->track_count = graph.tracks_in(tiers).size();
  window->storage.reserve(3 * window_frames * window->track_count);
  {
    const Reading terms(segment.group->lock);
    const Reading residuals(segment.residuals->lock);
    window->version = version_of(segment, graph);
    write_window({graph, functions, segment.group->terms, std::span(segment.residuals->tiers).first(tiers),
                  segment.residuals->is_exact && segment.residuals->probed_tiers >= tiers
                      ? &segment.residuals->predicted
                      : nullptr},
                 first_frame - segment_start, workspace->rows,
                 reinterpret_cast<Point*>(window->storage.data()));
  }
  window->bytes = window->storage.bytes();
  workspace->bytes = workspace->rows.bytes();
  windows_.rename(*window, first_frame);
  return window;
}

std::size_t MotionCache::bytes() {
  return groups_.bytes() + residuals_.bytes() + windows_.bytes() + workspaces_.bytes();
}

}  // namespace aspen
