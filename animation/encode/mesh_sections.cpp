#include "animation/encode/mesh_sections.h"

#include <algorithm>
#include <utility>

#include "codec/mesh/appearance_codec.h"

namespace aspen {
namespace {

/// A missing section counts as much as if every vertex were off by this share of the mesh's size.
constexpr double equivalent_error = 0.01;
/// In depth-first order so many frames go first, and in coarse-first order so many passes.
constexpr std::uint32_t leading_frames = 30, leading_passes = 2;

constexpr std::uint32_t second_uvs = corner_uvs + 1;

bool is_dead_weight(const Appearance& appearance, std::span<const Bytes> corners,
                    std::span<const Section> shape) {
  // Less than this is not worth a loss.
  constexpr std::size_t least_bytes = 4096;
  for (const Material& material : appearance.materials) {
    if (std::ranges::any_of(material.textures, [](const Texture& texture) { return texture.uv_set == 1; }))
      return false;
  }
  std::size_t all = bytes_of(shape);
  for (const Bytes& bytes : corners) all += bytes.size();
  return corners[second_uvs].size() > std::max(all / 2, least_bytes);
}

}  // namespace

void add_geometry(const GeometryWriter& geometry, const EncodeOptions& options, StreamParts& parts) {
  parts.sections = {
      opening_section({SectionKind::connectivity}, geometry.connectivity, {}),
      opening_section({SectionKind::vertices}, geometry.positions, {{SectionKind::connectivity}})};
  parts.sources = geometry.sources;
  parts.has_face_order = options.keeps_face_order;
  parts.ordered_connectivity = geometry.ordered_connectivity;
}

void add_appearance(const Mesh& mesh, std::vector<Bytes> corners, const EncodeOptions& options,
                    StreamParts& parts) {
  const Header& header = parts.header;
  const Order order = options.order;
  std::vector<Section>& sections = parts.sections;
  if (!options.keeps_unused_uvs && header.version > 1 && is_dead_weight(mesh.appearance, corners, sections))
    parts.unused_uv_bytes = std::exchange(corners[second_uvs], {}).size();
  const Appearance& appearance = mesh.appearance;
  const double error = equivalent_error * distance(to_vec(header.low), to_vec(header.high));
  const double gain = error * error * header.track_count;
  const std::uint32_t late_stage = main_stage + (order == Order::depth_first    ? 1 + leading_frames
                                                 : order == Order::coarse_first ? 1 + leading_passes
                                                                                : 0);
  const auto add = [&](SectionId id, Bytes bytes, std::vector<SectionId> needs, std::uint32_t stage) {
    const Milestone all{bytes.size(), gain, stage};
    if (!bytes.empty()) sections.push_back({id, std::move(bytes), std::move(needs), {all}});
  };
  if (!appearance.materials.empty() || !appearance.images.empty())
    add({SectionKind::materials}, write_materials(appearance, header.version), {{SectionKind::connectivity}},
        opening_stage);
  for (std::uint32_t kind = 0; kind < corners.size(); ++kind) {
    std::vector<SectionId> needs{{header.version > 1 ? SectionKind::vertices : SectionKind::connectivity}};
    if (const auto lender = header.version > 1 ? lender_of(corners[kind], kind) : std::nullopt)
      needs.push_back({SectionKind::corners, *lender});
    add({SectionKind::corners, kind}, std::move(corners[kind]), std::move(needs), late_stage);
  }
  for (std::uint32_t index = 0; index < appearance.images.size(); ++index)
    add({SectionKind::image, index}, appearance.images[index], {{SectionKind::materials}}, late_stage);
}

}  // namespace aspen
