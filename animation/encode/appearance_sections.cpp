#include "animation/encode/appearance_sections.h"

#include "codec/mesh/appearance_codec.h"
#include "codec/mesh/corner_codec.h"

namespace aspen {
namespace {

/// A missing section counts as much as if every vertex were off by this share of the mesh's size.
constexpr double equivalent_error = 0.01;
/// In depth-first order so many frames go first, and in coarse-first order so many passes.
constexpr std::uint32_t leading_frames = 30, leading_passes = 2;

}  // namespace

void add_appearance(const Mesh& mesh, const Header& header, Order order, std::vector<Section>& sections) {
  const Appearance& appearance = mesh.appearance;
  const double error = equivalent_error * distance(to_vec(header.low), to_vec(header.high));
  const double gain = error * error * header.track_count;
  const std::uint32_t late_stage = main_stage + (order == Order::depth_first    ? 1 + leading_frames
                                                 : order == Order::coarse_first ? 1 + leading_passes
                                                                                : 0);
  const auto add = [&](SectionId id, Bytes bytes, SectionKind need, std::uint32_t stage) {
    const Milestone all{bytes.size(), gain, stage};
    if (!bytes.empty()) sections.push_back({id, std::move(bytes), {{need}}, {all}});
  };
  if (!appearance.materials.empty() || !appearance.images.empty())
    add({SectionKind::materials}, write_materials(appearance), SectionKind::connectivity, opening_stage);
  for (std::uint32_t kind = 0; kind < corner_kind_count; ++kind)
    add({SectionKind::corners, kind}, write_corners(mesh, kind), SectionKind::connectivity, late_stage);
  for (std::uint32_t index = 0; index < appearance.images.size(); ++index)
    add({SectionKind::image, index}, appearance.images[index], SectionKind::materials, late_stage);
}

}  // namespace aspen
