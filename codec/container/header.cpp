#include "codec/container/header.h"

#include <array>
#include <string>

namespace aspen {
namespace {

constexpr std::array<char, 5> signature{'A', 'S', 'P', 'E', 'N'};

/// Calls `field` on each stored field after the signature and version. All are stored as they lie in memory.
template <typename Field>
void visit_fields(Header& header, std::uint8_t& flags, Field field) {
  field(flags);
  field(header.subject);
  field(header.up);
  field(header.chunk_count);
  field(header.byte_count);
  if ((flags & 4) != 0) field(header.origin);
  field(header.low);
  field(header.high);
  field(header.track_count);
  field(header.tier_count);
  field(header.shape_tolerance);
  if (header.subject == Subject::plant) {
    field(header.branch_count);
    field(header.species.leaf_shape);
    field(header.species.leaf_length);
    field(header.species.leaves_per_metre);
    field(header.species.twig_radius);
    field(header.species.leaf_colour);
    field(header.species.bark_colour);
    field(header.species.stiffness);
    field(header.species.density);
  }
  field(header.frame_count);
  if (header.frame_count == 0) return;
  field(header.segment_frames);
  field(header.reel_segments);
  field(header.layer_starts);
  field(header.transform);
  field(header.fps);
  field(header.motion_tolerance);
  if (header.version < 2) return;
  if ((flags & 8) == 0) field(header.cuts);
  if ((flags & 32) != 0) field(header.clip_count);
  if ((flags & 64) != 0) {
    field(header.joint_count);
    field(header.morph_target_count);
    field(header.channel_count);
  }
  if ((flags & 128) == 0) return;
  field(header.wind_speed);
  field(header.wind_direction);
}

bool is_positive(float value) { return std::isfinite(value) && value > 0; }

bool shape_is_sound(const Header& header) {
  const Species& species = header.species;
  return header.subject <= Subject::mesh && header.up <= Up::z && species.leaf_shape <= LeafShape::needle &&
         std::isfinite(species.leaf_length + species.leaves_per_metre + species.twig_radius) &&
         is_positive(species.stiffness) && is_positive(species.density) && is_finite(header.origin) &&
         is_finite(to_vec(header.low)) && is_finite(to_vec(header.high)) &&
         is_positive(header.shape_tolerance) && header.track_count > 0 &&
         header.branch_count <= header.track_count && header.tier_count > 0;
}

bool rig_is_sound(const Header& header) {
  if (header.channel_count == 0) return header.joint_count == 0 && header.morph_target_count == 0;
  return header.subject == Subject::mesh;
}

}  // namespace

bool motion_is_sound(const Header& header) {
  return header.frame_count == 0 ||
         (header.segment_frames > 0 && header.reel_segments > 0 && header.clip_count > 0 &&
          is_positive(header.fps) && is_positive(header.motion_tolerance) && header.wind_speed >= 0 &&
          std::isfinite(header.wind_speed + header.wind_direction));
}

bool within_limits(const Header& header) {
  return header.track_count <= most_tracks && header.tier_count <= most_tiers &&
         header.frame_count <= most_frames && header.segment_frames <= longest_segment &&
         header.reel_segments <= longest_segment && header.clip_count <= most_clips &&
         header.joint_count <= most_joints && header.morph_target_count <= most_morph_targets &&
         header.channel_count <= 3 * header.joint_count + header.morph_target_count &&
         std::uint64_t{header.frame_count / std::max(header.segment_frames, 1U) + 1} * header.tier_count *
                 header.clip_count <=
             UINT32_MAX &&
         std::uint64_t{coded_tracks(header)} * header.segment_frames <= most_points_in_segment;
}

Bytes write_header(const Header& header) {
  Bytes bytes;
  const auto put = [&](const auto& value) {
    for (const std::byte byte : std::as_bytes(std::span(&value, 1))) bytes.push_back(byte);
  };
  put(signature);
  put(header.version);
  Header fields = header;
  std::uint8_t flags = (header.keeps_points ? 1 : 0) | (header.loop ? 2 : 0) |
                       (header.origin == Vec3{} ? 0 : 4) | (header.has_drafts ? 8 : 0) |
                       (header.is_pooled ? 16 : 0) | (header.clip_count > 1 ? 32 : 0) |
                       (header.channel_count > 0 ? 64 : 0) | (header.wind_speed > 0 ? 128 : 0);
  visit_fields(fields, flags, put);
  return bytes;
}

Result<Header> read_header(std::span<const std::byte> bytes) {
  bool cut_off = false;
  const auto get = [&](auto& value) {
    cut_off = cut_off || bytes.size() < sizeof value;
    if (cut_off) return;
    std::copy_n(bytes.begin(), sizeof value, std::as_writable_bytes(std::span(&value, 1)).begin());
    bytes = bytes.subspan(sizeof value);
  };
  std::array<char, signature.size()> name{};
  std::uint8_t version = 0;
  get(name);
  get(version);
  if (name != signature) return Failure{"this is not an Aspen stream"};
  if (version == 0 || version > format_version) {
    return Failure{"the stream has format version " + std::to_string(version) +
                   ", and this Aspen reads versions 1 to " + std::to_string(format_version)};
  }
  Header header{.version = version, .clip_count = 1};
  std::uint8_t flags = 0;
  visit_fields(header, flags, get);
  if (header.frame_count == 0) header.clip_count = 0;
  header.keeps_points = (flags & 1) != 0;
  header.loop = (flags & 2) != 0;
  header.has_drafts = (flags & 8) != 0;
  header.is_pooled = (flags & 16) != 0;
  if (cut_off || !shape_is_sound(header) || !motion_is_sound(header) || !rig_is_sound(header) ||
      (header.is_pooled && version > 1))
    return Failure{"the header is malformed"};
  if (!within_limits(header)) return Failure{"the stream claims more tracks or frames than Aspen allows"};
  // Every segment has an enhancement layer for each tier, so a whole file cannot be short and claim a long
  // clip.
  if (header.frame_count > 0 &&
      header.chunk_count <= std::uint64_t{segment_count(header)} * header.tier_count)
    return Failure{"the header is malformed"};
  return header;
}

}  // namespace aspen
