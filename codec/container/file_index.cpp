#include "codec/container/file_index.h"

#include "codec/container/fields.h"

namespace aspen {

Scope scope_of(const Header& header, SectionId section) {
  if (is_motion(section.kind) && header.clip_count > 1) {
    if (const std::uint32_t clip = section.index % header.clip_count; clip > 0)
      return {Scope::Kind::later_clip, clip};
    section.index /= header.clip_count;
  }
  const bool has_segment_groups = segment_count(header) > header.reel_segments;
  const std::uint32_t stretch = section.index / header.tier_count;
  if (section.kind == SectionKind::segment_group && has_segment_groups)
    return {Scope::Kind::segment_group, section.index};
  if (section.kind == SectionKind::predictors && has_segment_groups)
    return {Scope::Kind::segment_group, stretch};
  if ((section.kind == SectionKind::enhancement_layer || section.kind == SectionKind::base_layer) &&
      segment_count(header) > 1)
    return {Scope::Kind::segment, stretch};
  return {};
}

Bytes write_index(std::span<const Run> runs) {
  BitWriter writer;
  for (const Run& run : runs) {
    put_varint(writer, 4 * run.scope.index + static_cast<unsigned>(run.scope.kind));
    writer.put(run.importance, 8);
    put_varint(writer, run.size);
  }
  return writer.finish();
}

std::optional<std::vector<Run>> read_index(const Header& header, std::span<const std::byte> bytes) {
  std::vector<Run> runs;
  std::uint64_t total = bytes.size();
  for (FieldReader fields{bytes}; !fields.rest.empty();) {
    const std::uint32_t scope = fields.varint();
    const Run run{{static_cast<Scope::Kind>(scope % 4), scope / 4},
                  static_cast<std::uint8_t>(fields.byte()),
                  fields.varint()};
    const std::uint64_t segment = std::uint64_t{run.scope.index} *
                                  (run.scope.kind == Scope::Kind::segment_group ? header.reel_segments : 1);
    const bool in_clip = scope == 0 || (run.scope.kind == Scope::Kind::later_clip
                                            ? segment > 0 && segment < header.clip_count
                                            : scope % 4 != 0 && segment < segment_count(header));
    total += run.size;
    if (fields.overrun || !in_clip || run.size == 0 || total > header.byte_count) return std::nullopt;
    runs.push_back(run);
  }
  return runs;
}

}  // namespace aspen
