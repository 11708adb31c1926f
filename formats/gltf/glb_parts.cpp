#include "formats/gltf/glb_parts.h"

#include <fmt/format.h>

#include <numeric>
#include <unordered_map>

#include "codec/colour.h"
#include "formats/gltf/gltf_materials.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// No two corners share a normal, which is how glTF shades a primitive that has none.
bool is_flat(const Appearance& look) {
  // A decoder counts them up.
  return look.normals.empty() && !look.smoothing.empty() &&
         look.smoothing.back() + 1 == look.smoothing.size();
}

std::span<const std::uint32_t> share_of(const Numbers& all, const Numbers& ends, std::size_t part) {
  const std::size_t first = part == 0 ? 0 : ends[part - 1];
  return std::span(all).subspan(first, ends[part] - first);
}

}  // namespace

GlbParts::GlbParts(GlbFile& file, const Mesh& mesh)
    : file_(file), surface_(surface_of(mesh)), has_normals_(!is_flat(mesh.appearance)) {
  if (mesh.vertices.empty())
    throw Error(file.path().string() + ": the stream is cut off before any of its shape");
  const Appearance& look = mesh.appearance;
  file_.add_materials(look, {!look.uvs[0].empty(), !look.uvs[1].empty()});
  if (look.materials.empty())
    file_.add_materials({.materials = {{.name = "surface", .double_sided = true}}}, {});
  for (std::size_t index = 0; index < surface_.triangle_ends.size(); ++index) {
    const Part part = look.parts.empty() ? Part{"surface"} : look.parts[index];
    Node node{gltf_name(part.name)};
    add_piece(node, gltf::triangles, share_of(surface_.triangles, surface_.triangle_ends, index),
              part.material);
    add_piece(node, gltf::lines, share_of(surface_.edges, surface_.edge_ends, index), part.material);
    if (index == 0 && surface_.triangles.empty() && surface_.edges.empty()) {
      Numbers all(mesh.vertices.size());
      std::iota(all.begin(), all.end(), 0);
      add_piece(node, gltf::points, all, part.material);
    }
    if (!node.pieces.empty()) nodes.push_back(std::move(node));
  }
}

void GlbParts::add_piece(Node& node, int mode, std::span<const std::uint32_t> corners,
                         std::uint32_t material) {
  if (corners.empty()) return;
  Piece& piece = node.pieces.emplace_back(Piece{.is_shaded = has_normals_ && mode == gltf::triangles});
  std::unordered_map<std::uint32_t, std::uint32_t> places;
  Numbers indices;
  for (const std::uint32_t vertex : corners) {
    const auto [place, is_new] = places.try_emplace(vertex, piece.vertices.size());
    indices.push_back(place->second);
    if (!is_new) continue;
    piece.vertices.push_back(vertex);
    piece.tracks.push_back(mode == gltf::triangles ? surface_.tracks[vertex] : vertex);
  }
  piece.primitive.mode = mode;
  piece.primitive.material = static_cast<int>(material);
  piece.primitive.indices = file_.add_indices(indices, piece.vertices.size());
  add_fixed(piece);
}

void GlbParts::add_fixed(Piece& piece) {
  const bool has_faces = piece.primitive.mode == gltf::triangles;
  int set = 0;
  for (const std::vector<Uv>& all : surface_.uvs) {
    if (all.empty()) continue;
    // Lines have none, but their material may name them.
    std::vector<Uv> uvs;
    for (const std::uint32_t vertex : piece.vertices) uvs.push_back(has_faces ? all[vertex] : Uv{});
    piece.primitive.attributes[fmt::format("TEXCOORD_{}", set++)] =
        file_.add(uvs, gltf::float32, "VEC2", gltf::array_buffer);
  }
  if (surface_.colours.empty() || !has_faces) return;
  std::vector<std::uint16_t> colours;
  for (const std::uint32_t vertex : piece.vertices) {
    const Rgba colour = surface_.colours[vertex];
    for (int i = 0; i < 4; ++i)
      colours.push_back(std::lround(UINT16_MAX * (i < 3 ? srgb_to_linear(colour[i]) : colour[i] / 255.0)));
  }
  piece.primitive.attributes["COLOR_0"] = file_.add(colours, gltf::uint16, "VEC4", gltf::array_buffer, true);
}

std::vector<Point> changes(std::span<const Point> from, std::span<const Point> to) {
  std::vector<Point> offsets(from.size());
  for (std::size_t i = 0; i < offsets.size(); ++i) offsets[i] = to_point(to_vec(to[i]) - to_vec(from[i]));
  return offsets;
}

gltf::Attributes GlbParts::add_pose(const Piece& piece, std::span<const Point> pose,
                                    std::span<const Point> normals) {
  std::vector<Point> values;
  for (const std::uint32_t track : piece.tracks)
    values.push_back(to_point(file_.upright(to_vec(pose[track]))));
  gltf::Attributes attributes{{"POSITION", file_.add_points(values)}};
  if (!piece.is_shaded) return attributes;
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = to_point(file_.upright(to_vec(normals[piece.vertices[i]])));
  attributes["NORMAL"] = file_.add(values, gltf::float32, "VEC3", gltf::array_buffer);
  return attributes;
}

gltf::Node GlbParts::add_mesh(Node& node) {
  gltf::Node holder;
  holder.mesh = static_cast<int>(file_.model.meshes.size());
  gltf::Mesh& mesh = file_.model.meshes.emplace_back();
  mesh.name = holder.name = node.name;
  for (Piece& piece : node.pieces) mesh.primitives.push_back(std::move(piece.primitive));
  return holder;
}

}  // namespace aspen
