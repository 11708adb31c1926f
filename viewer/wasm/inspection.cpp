// Shows how a rig moves its mesh, by a colour for each joint. src/decoder/stream.ts wraps it.

#include "animation/figure/figure_state.h"
#include "codec/hash.h"
#include "viewer/wasm/memory_view.h"
#include "viewer/wasm/the_stream.h"

namespace aspen::viewer {
namespace {

/// What the memory views point into.
std::vector<Point> shown;

/// Linear. Joints that follow one another are far apart in hue, and a tree's ground is grey.
Vec3 colour_of(const Rig& rig, std::uint32_t joint) {
  if (joint == 0 && !rig.anatomy.centre_lines.empty()) return {0.3, 0.3, 0.3};
  const auto channel = [&](double offset) {
    const double hue = 0.618034 * joint + offset;
    return 0.03 + std::clamp(6 * std::abs(hue - std::floor(hue) - 0.5) - 1, 0.0, 1.0);
  };
  return Vec3{channel(0), channel(1.0 / 3), channel(2.0 / 3)} * (0.4 + 0.5 * scatter(joint, 0));
}

}  // namespace

/// For each track, its joints' colours mixed by their weights.
ASPEN_EXPORT(binding) const MemoryView* aspen_binding() {
  const Rig& rig = the_figure().state().decoder->rig();
  shown.clear();
  for (std::size_t vertex = 0; vertex < rig.vertices.size(); ++vertex) {
    Vec3 colour;
    for (const auto [joint, weight] : rig.influences_on(vertex)) colour += colour_of(rig, joint) * weight;
    shown.push_back(to_point(colour));
  }
  return view_of(shown);
}

/// The place and the colour of each end of each line, for the copy that was advanced last: a tree's centre
/// lines, or else the bones.
ASPEN_EXPORT(skeleton) const MemoryView* aspen_skeleton() {
  const Rig& rig = the_figure().state().decoder->rig();
  const std::vector<Affine> matrices = latest_rig_matrices();
  shown.clear();
  const auto add = [&](Vec3 point, std::uint32_t joint, std::uint32_t coloured) {
    if (joint >= matrices.size()) return;
    shown.push_back(to_point(matrices[joint].point(point)));
    shown.push_back(to_point(colour_of(rig, coloured)));
  };
  for (const auto& [points, joints] : rig.anatomy.centre_lines) {
    for (std::size_t end = 1; end < 2 * points.size() - 1; ++end)
      add(points[end / 2], joints[end / 2], joints[(end - 1) / 2 + (end == 1 || end == 2 ? 1 : 0)]);
  }
  for (std::uint32_t joint = 0; rig.anatomy.centre_lines.empty() && joint < rig.joints.size(); ++joint) {
    const std::uint32_t parent = rig.joints[joint].parent < 0 ? joint : rig.joints[joint].parent;
    for (const std::uint32_t end : {parent, joint})
      add(inverse(rig.joints[end].inverse_bind).translation, end, parent);
  }
  return view_of(shown);
}

}  // namespace aspen::viewer
