// The figure's triangles and materials, as src/decoder/figure_shape.ts reads them.

#include "animation/figure/figure_state.h"
#include "codec/mesh/appearance_codec.h"
#include "viewer/wasm/memory_view.h"
#include "viewer/wasm/the_decoder.h"
#include "viewer/wasm/the_stream.h"

namespace aspen::viewer {
namespace {

/// What the memory views point into.
std::vector<MemoryView> listed;

}  // namespace

Figure& the_figure() {
  static Figure figure(the_decoder());
  return figure;
}

/// Whether a mesh's materials have arrived, or its sketch's.
ASPEN_EXPORT(hasMaterials) bool aspen_has_materials() {
  const Decoder* const sketch = the_decoder().sketch();
  return !(sketch != nullptr ? *sketch : the_decoder()).mesh().appearance.materials.empty();
}

/// Its numbers, and then its images.
ASPEN_EXPORT(outline) const MemoryView* aspen_outline() {
  const Figure& figure = the_figure();
  const std::vector<Branch>& branches = the_decoder().plant().branches;
  const Vec3 foot = branches.empty() ? Vec3{} : branches[0].points[0];
  const FigureSource& source = *figure.state().source;
  for (const bool fact :
       {figure.is_skinned(), figure.is_tree(), source.has_leaves, !source.handovers.empty()})
    put(fact ? 1 : 0);
  put(figure.level_count());
  put(branches.size());
  for (int axis = 0; axis < 3; ++axis) put(foot[axis]);
  put(figure.parts().size());
  for (const auto& [name, material] : figure.parts()) {
    put_text(name);
    put(material);
  }
  put(figure.materials().size());
  for (const Material& material : figure.materials()) {
    put_text(material.name);
    for (const float field : fields_of(material)) put(field);
  }
  for (const FigureImage& image : figure.images()) put(image.width);
  listed = {*view_of_numbers()};
  for (const FigureImage& image : figure.images()) listed.push_back(*view_of(image.bytes));
  return view_of(listed);
}

ASPEN_EXPORT(level) const MemoryView* aspen_level_arrays(std::uint32_t index) {
  const FigureLevel& level = the_figure().level(index);
  listed = {*view_of_numbers(level.joint_count),
            *view_of(level.positions),
            *view_of(level.normals),
            *view_of(level.uvs[0]),
            *view_of(level.uvs[1]),
            *view_of(level.colours),
            *view_of(level.joints),
            *view_of(level.weights),
            *view_of(level.tracks),
            *view_of(level.indices),
            *view_of(level.part_ends)};
  return view_of(listed);
}

/// Frees what `level` gave, for the next level to use.
ASPEN_EXPORT(forgetLevel) void aspen_forget_level(std::uint32_t index) {
  the_figure().state().forget_triangles(index);
}

ASPEN_EXPORT(levelFor) std::uint32_t aspen_level_for(double pixels) { return the_figure().level_for(pixels); }

}  // namespace aspen::viewer
