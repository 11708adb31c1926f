#include "animation/encode/segment_decoder.h"

#include <atomic>
#include <utility>

#include "animation/exact_order.h"
#include "codec/encode/parallel.h"

namespace aspen {
namespace {

void write_exactly(WindowSource source, AlignedFloats& rows, Point* frames) {
  PredictedSegment predicted;
  ExactPredictor().run(source, predicted);
  source.predicted = &predicted;
  const TrackGraph& graph = source.graph;
  std::vector<Point> window(window_frames * graph.order.size());
  for (std::uint32_t frame = 0; frame < source.basis.frame_count(); ++frame, frames += graph.rest.size()) {
    if (frame % window_frames == 0) write_window(source, frame, rows, window.data());
    const Point* const pose = &window[frame % window_frames * graph.order.size()];
    for (std::size_t i = 0; i < graph.order.size(); ++i) frames[graph.order[i]] = pose[i];
    graph.place_absent(frames);
  }
}

}  // namespace

SegmentDecoder::SegmentDecoder(const Received& received, unsigned threads)
    : received_(received), workers_(thread_count(threads)), segments_(workers_.size()) {}

/// Calls `work(item, worker)` on each item below `count`.
template <typename Work>
void SegmentDecoder::share_out(std::size_t count, Work work) {
  std::atomic<std::size_t> next = 0;
  parallel_for(std::min(count, workers_.size()), workers_.size(), [&](std::size_t worker) {
    for (std::size_t item = next++; item < count; item = next++) work(item, workers_[worker]);
  });
}

void SegmentDecoder::decode(std::uint32_t segment, std::span<Point> frames) {
  if (!received_.graph) return std::fill(frames.begin(), frames.end(), Point{});
  if (std::exchange(arrivals_, received_.arrivals) != received_.arrivals) groups_.clear();
  const Header& header = received_.header;
  while (!frames.empty()) {
    // A segment for each thread.
    std::size_t count = 0;
    for (; count < segments_.size() && !frames.empty(); ++count, ++segment) {
      segments_[count].index = segment;
      segments_[count].frames = frames.data();
      frames = frames.subspan(std::size_t{header.track_count} * frames_in_segment(header, segment));
    }
    decode_batch(std::span(segments_).first(count));
  }
}

void SegmentDecoder::decode_batch(std::span<Segment> batch) {
  const Header& header = received_.header;
  const TrackGraph& graph = *received_.graph;
  const std::size_t tiers = graph.tier_ends.size();
  std::erase_if(groups_,
                [&](const auto& group) { return group.first != batch[0].index / header.reel_segments; });
  std::vector<Group*> new_groups;
  for (Segment& segment : batch) {
    const auto [group, is_new] = groups_.try_emplace(segment.index / header.reel_segments);
    if (is_new) new_groups.emplace_back(&group->second)->terms.select(received_, group->first, false);
    segment.group = &group->second;
    segment.tiers.resize(tiers);
    segment.sorted.resize(tiers);
  }

  share_out(1 + new_groups.size() * tiers, [&](std::size_t item, Worker& worker) {
    if (item > 0)
      return new_groups[(item - 1) / tiers]->terms.compile(received_, (item - 1) % tiers, worker.terms);
    for (Segment& segment : batch) {
      const std::uint32_t number = transform_number(header, segment.index);
      if (!bases_.contains(number))
        bases_.try_emplace(number, segment_transform(received_.transforms, header, segment.index));
      segment.basis = &bases_.at(number);
    }
  });
  share_out(new_groups.size() + batch.size() * tiers, [&](std::size_t item, Worker& worker) {
    if (item < new_groups.size()) {
      new_groups[item]->plan = plan_sweep(graph, new_groups[item]->terms);
      return;
    }
    Segment& segment = batch[(item - new_groups.size()) / tiers];
    const std::uint32_t tier = (item - new_groups.size()) % tiers;
    worker.layers.read(received_, segment.index, tier, segment.group->terms.start(), segment.basis->plan(),
                       false, segment.tiers[tier]);
    segment.sorted[tier].sort(segment.tiers[tier], *segment.basis);
  });
  // The probes are short, and so even out the threads. They seldom find that a sweep must be done again.
  const auto source_of = [&](const Segment& segment) {
    return WindowSource{graph, *segment.basis, segment.group->terms, segment.tiers};
  };
  share_out(2 * batch.size(), [&](std::size_t item, Worker& worker) {
    Segment& segment = batch[item % batch.size()];
    if (item < batch.size()) {
      sweep(graph, segment.group->plan, *segment.basis, segment.sorted, worker.rows, segment.frames);
    } else {
      segment.is_exact = needs_exact_order(source_of(segment), worker.rows);
    }
  });
  if (std::ranges::none_of(batch, &Segment::is_exact)) return;
  share_out(batch.size(), [&](std::size_t item, Worker& worker) {
    if (batch[item].is_exact) write_exactly(source_of(batch[item]), worker.rows, batch[item].frames);
  });
}

}  // namespace aspen
