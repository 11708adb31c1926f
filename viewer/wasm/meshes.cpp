// The decoder's interface for meshes and rigs, which src/decoder/decoding.ts wraps.

#include <cstring>

#include "codec/mesh/appearance_codec.h"
#include "viewer/wasm/memory_view.h"
#include "viewer/wasm/the_decoder.h"

namespace aspen::viewer {
namespace {

// What the memory views point into.
Surface surface;
std::vector<MemoryView> arrays;
std::vector<Point> points;
std::vector<float> posed;

std::uint32_t surface_revision = 0;

void update_surface() {
  const std::uint32_t revision = the_decoder().shape_revision();
  if (surface_revision != revision) surface = surface_of(the_decoder().mesh());
  surface_revision = revision;
}

void put_vector(Vec3 vector) {
  for (int axis = 0; axis < 3; ++axis) put(vector[axis]);
}

}  // namespace

/// The address and size of each of a mesh's arrays, as src/decoder/mesh_shape.ts reads them.
ASPEN_EXPORT(mesh) const MemoryView* aspen_mesh() {
  const Mesh& mesh = the_decoder().mesh();
  const Appearance& look = mesh.appearance;
  update_surface();
  put(mesh.vertices.size());
  put(surface.edge_ends.size());
  for (std::size_t part = 0; part < surface.edge_ends.size(); ++part) {
    put(look.parts.empty() ? 0 : look.parts[part].material);
    put(surface.triangle_ends[part]);
    put(surface.edge_ends[part]);
  }
  put(look.materials.size());
  for (const Material& material : look.materials) {
    for (const float field : fields_of(material)) put(field);
  }
  arrays = {*view_of_numbers(),          *view_of(surface.tracks), *view_of(surface.smoothing),
            *view_of(surface.colours),   *view_of(surface.uvs[0]), *view_of(surface.uvs[1]),
            *view_of(surface.triangles), *view_of(surface.edges)};
  for (const Image& image : look.images) arrays.push_back(*view_of(image));
  return view_of(arrays);
}

/// Three floats for each vertex of the last `mesh`, where the inbox holds a pose.
ASPEN_EXPORT(normals) const MemoryView* aspen_normals() {
  points.assign(the_decoder().mesh().vertices.size(), {});
  if (inbox().size() != points.size() * sizeof(Point) || points.empty()) return view_of_bytes(nullptr, 0);
  std::memcpy(points.data(), inbox().data(), inbox().size());
  return view_of(points = normals_of(surface, points));
}

/// As src/decoder/rig.ts reads it.
ASPEN_EXPORT(rig) const MemoryView* aspen_rig() {
  const Rig& rig = the_decoder().rig();
  put(rig.influence_count);
  put(rig.joints.size());
  for (const auto& [name, parent, rest, inverse_bind] : rig.joints) {
    put_text(name);
    put(parent);
    put_vector(rest.translation);
    put_vector(rest.rotation.axis);
    put(rest.rotation.w);
    put_vector(rest.scale);
    for (const float number : columns_of(inverse_bind)) put(number);
  }
  put(rig.morph_targets.size());
  for (const MorphTarget& target : rig.morph_targets) {
    put_text(target.name);
    put(target.rest_weight);
  }
  arrays = {*view_of_numbers(), *view_of(points = points_of(rig.vertices)), *view_of(rig.influences)};
  for (const MorphTarget& target : rig.morph_targets) {
    arrays.push_back(*view_of(target.vertices));
    arrays.push_back(*view_of(target.offsets));
  }
  return view_of(arrays);
}

/// Each joint's skinning matrix, and then each morph target's weight.
ASPEN_EXPORT(sampleRig) const MemoryView* aspen_sample_rig(double seconds) {
  RigPose pose;
  std::vector<Affine> matrices;
  the_player().sample_rig(seconds, pose);
  skinning_matrices(the_decoder().rig(), pose, matrices);
  posed.clear();
  for (const Affine& matrix : matrices) {
    for (const float number : columns_of(matrix)) posed.push_back(number);
  }
  for (const double weight : pose.weights) posed.push_back(static_cast<float>(weight));
  return view_of(posed);
}

}  // namespace aspen::viewer
