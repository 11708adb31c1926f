#include "animation/encode/stream_parts.h"

#include "animation/encode/mesh_sections.h"
#include "codec/container/clip_table.h"

namespace aspen {
namespace {

/// An order that nobody has asked for is still kept where it costs next to nothing.
bool is_face_order_cheap(const StreamParts& parts) {
  constexpr std::size_t free_bytes = 32, share = 50;
  if (parts.ordered_connectivity.empty()) return false;
  std::size_t size = 0;
  for (const Section& section : parts.sections)
    size += section.id.kind == SectionKind::image ? 0 : section.bytes.size();
  for (const EncodedMotion& motion : parts.motions) size += bytes_of(motion.sections);
  return parts.ordered_connectivity.size() <= parts.sections[0].bytes.size() + free_bytes + size / share;
}

}  // namespace

void add_motion(Clip& clip, const std::shared_ptr<const TrackGraph>& graph, const EncodeOptions& options,
                StreamParts& parts) {
  Header header = parts.header;
  header.clip = parts.motions.size();
  EncodeOptions own = options;
  if (options.on_progress)
    own.on_progress = [&](double share) { options.on_progress((header.clip + share) / header.clip_count); };
  parts.motions.push_back(encode_motion(clip, graph, header, own));
}

Encoded assemble(StreamParts parts) {
  if (is_face_order_cheap(parts)) {
    parts.sections[0] =
        opening_section({SectionKind::connectivity}, std::move(parts.ordered_connectivity), {});
    parts.has_face_order = true;
  }
  Encoded encoded{.header = parts.header,
                  .shape_error = parts.shape_error,
                  .radius_error = parts.radius_error,
                  .sources = std::move(parts.sources),
                  .unused_uv_bytes = parts.unused_uv_bytes,
                  .has_face_order = parts.has_face_order};
  std::vector<StoredClip> clips;
  double sum_of_squares = 0;
  for (EncodedMotion& motion : parts.motions) {
    clips.push_back({{motion.name, motion.header}, motion.header.motion_tolerance});
    encoded.motion_error = std::max(encoded.motion_error, motion.error);
    encoded.frame_count += motion.header.frame_count;
    sum_of_squares += motion.mean_square * motion.header.frame_count;
  }
  Header& header = encoded.header;
  if (clips.empty()) {
    header.motion_tolerance = 0;
    header.clip_count = 0;
  } else {
    encoded.motion_rms = std::sqrt(sum_of_squares / static_cast<double>(encoded.frame_count));
    header = clips[0].clip.header;
    header.track_count = parts.header.track_count;
    header.motion_tolerance = parts.header.motion_tolerance;
    if (header.version > 1 && (clips.size() > 1 || header.channel_count > 0 || !clips[0].clip.name.empty()))
      parts.sections.insert(parts.sections.begin(),
                            opening_section({SectionKind::clips}, write_clip_table(clips), {}, -3));
  }
  // Gains are summed over vertices, of which a rig's channel moves many.
  const double vertices_per_track = 1.0 * header.track_count / coded_tracks(header);
  for (EncodedMotion& motion : parts.motions) {
    for (Section& section : motion.sections) {
      for (Milestone& milestone : section.milestones) milestone.gain *= vertices_per_track;
      parts.sections.push_back(std::move(section));
    }
  }
  encoded.bytes = pack(header, parts.sections);
  return encoded;
}

double largest_distance(std::span<const Vec3> decoded, std::span<const Vec3> given,
                        std::span<const std::uint32_t> sources) {
  double largest = 0;
  for (std::size_t i = 0; i < decoded.size(); ++i) {
    const double apart = distance(decoded[i], given[sources[i]]);
    largest = std::isnan(apart) ? INFINITY : std::max(largest, apart);
  }
  return largest;
}

}  // namespace aspen
