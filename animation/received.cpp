#include "animation/received.h"

#include "animation/segment_group_layout.h"

namespace aspen {

std::uint64_t Received::layer_parts(std::uint32_t segment, std::uint32_t tier) const {
  return std::uint64_t{sections->prefix(base_layer_id(header, segment, tier)).parts} +
         sections->prefix(enhancement_layer_id(header, segment, tier)).parts;
}

std::uint64_t Received::revision(std::uint32_t segment) const {
  const std::uint32_t segment_group = segment / header.reel_segments;
  std::uint64_t count = sections->prefix(segment_group_id(header, segment_group)).whole ? 1 : 0;
  for (std::uint32_t tier = 0; tier < header.tier_count; ++tier) {
    count += sections->prefix(predictors_id(header, segment_group, tier)).parts;
    count += layer_parts(segment, tier);
  }
  return count;
}

SegmentProgress Received::progress(std::uint32_t segment) const {
  SegmentProgress progress{segment * header.segment_frames, frames_in_segment(header, segment)};
  const std::uint32_t segment_group = segment / header.reel_segments;
  const Bytes* segment_group_start = sections->whole(segment_group_id(header, segment_group));
  if (segment_group_start == nullptr) return progress;
  progress.final_frames = has_shape ? progress.frame_count : 0;
  std::uint64_t bytes = 0;
  for (std::uint32_t tier = 0; tier < header.tier_count; ++tier) {
    const SectionStore::Prefix& enhancement_layer =
        sections->prefix(enhancement_layer_id(header, segment, tier));
    const SectionStore::Prefix& base_layer = sections->prefix(base_layer_id(header, segment, tier));
    bytes += base_layer.bytes.size() + enhancement_layer.bytes.size();
    if (has_base_layers(header) && !base_layer.whole) progress.final_frames = 0;
    if (!enhancement_layer.whole)
      progress.final_frames = std::min(progress.final_frames, enhancement_layer.final_frames);
    if (sections->whole(predictors_id(header, segment_group, tier)) == nullptr) progress.final_frames = 0;
  }
  const std::uint32_t total = read_segment_bytes(*segment_group_start, segment % header.reel_segments);
  progress.arrived = bytes >= total ? 1 : static_cast<float>(bytes) / static_cast<float>(total);
  return progress;
}

}  // namespace aspen
