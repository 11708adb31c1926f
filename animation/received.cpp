#include "animation/received.h"

#include "animation/segment_group_layout.h"

namespace aspen {

std::uint64_t Received::layer_parts(std::uint32_t segment, std::uint32_t tier) const {
  return std::uint64_t{sections.prefix(base_layer_id(header, segment, tier)).parts} +
         sections.prefix(enhancement_layer_id(header, segment, tier)).parts;
}

std::uint64_t Received::revision(std::uint32_t segment) const {
  const std::uint32_t segment_group = segment / header.reel_segments;
  std::uint64_t count = sections.prefix({SectionKind::segment_group, segment_group}).whole ? 1 : 0;
  for (std::uint32_t tier = 0; tier < header.tier_count; ++tier) {
    count += sections.prefix(predictors_id(header, segment_group, tier)).whole ? 1 : 0;
    count += layer_parts(segment, tier);
  }
  return count;
}

}  // namespace aspen
