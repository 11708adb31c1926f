#include "animation/segment_decoder.h"

namespace aspen {
namespace {

/// Enough to fill the widest vectors, and few enough for their rows to stay in the processor's cache.
constexpr std::size_t tracks_per_block = 128;

}  // namespace

void SegmentDecoder::start(std::uint32_t segment, std::span<Point> frames) {
  const Header& header = received_.header;
  segment_ = segment;
  frames_ = frames;
  next_step_ = step_count_ = 0;
  if (!received_.graph) {
    std::fill(frames.begin(), frames.end(), Point{});
    return;
  }
  terms_.select(received_, segment / header.reel_segments);
  const TrackGraph& graph = terms_.graph();
  track_nodes_.assign(header.track_count, TrackGraph::ground);
  for (std::uint32_t node = 0; node < graph.nodes.size(); ++node) {
    if (graph.nodes[node].track != no_track) track_nodes_[graph.nodes[node].track] = node;
  }
  const std::uint32_t size = frames_in_segment(header, segment);
  if (!transform_ || transform_->size() != size) {
    transform_ = received_.transforms.make(size);
    plan_ = make_group_plan(*transform_, header.layer_starts);
  }
  layers_.start(graph, header.motion_tolerance);
  step_count_ = graph.tier_ends.size() + (header.track_count + tracks_per_block - 1) / tracks_per_block;
}

void SegmentDecoder::step() {
  const std::size_t tiers = terms_.graph().tier_ends.size();
  if (next_step_ == tiers) rows_.start(terms_, layers_, transform_->size());
  if (next_step_ < tiers) {
    read_tier(next_step_);
  } else {
    synthesise_block(next_step_ - tiers);
  }
  ++next_step_;
}

void SegmentDecoder::read_tier(std::uint32_t tier) {
  if (!terms_.update_tier(received_, tier)) return;
  const Header& header = received_.header;
  const SectionStore::Prefix& base_layer = received_.sections.prefix(base_layer_id(header, segment_, tier));
  const SectionStore::Prefix& enhancement_layer =
      received_.sections.prefix(enhancement_layer_id(header, segment_, tier));
  layers_.read(tier, terms_.start(), plan_, header.has_drafts ? &base_layer.bytes : nullptr,
               enhancement_layer.parts > 0 && (base_layer.whole || !header.has_drafts)
                   ? &enhancement_layer.bytes
                   : nullptr);
}

void SegmentDecoder::synthesise_block(std::size_t block) {
  static_assert(sizeof(Point) == 3 * sizeof(float));
  const std::size_t first = block * tracks_per_block;
  const std::span nodes =
      std::span(track_nodes_).subspan(first, std::min(tracks_per_block, track_nodes_.size() - first));
  for (const std::uint32_t node : nodes) rows_.foresee(node);
  signals_.clear();
  for (const std::uint32_t node : nodes) {
    const float* const row = rows_.take(node);
    for (std::size_t axis = 0; axis < 3; ++axis) signals_.push_back(row + axis * rows_.stride());
  }
  transform_->run(signals_, reinterpret_cast<const float*>(&terms_.graph().rest[first]),
                  reinterpret_cast<float*>(&frames_[first]), 3 * track_nodes_.size());
  for (const std::uint32_t node : nodes) rows_.release(node);
}

}  // namespace aspen
